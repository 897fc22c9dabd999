#include "support/thread_pool.hpp"

#include <algorithm>
#include <system_error>
#include <utility>

namespace talweg {

ThreadPool::~ThreadPool() {
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  has_work_.notify_all();
  for (std::thread& worker : workers_) worker.join();
}

void ThreadPool::run(Index count, FunctionView<bool(Index)> turn) {
  hire(std::min<Index>(threads_, count) - 1);
  std::unique_lock lock(mutex_);
  turn_ = &turn;
  next_ = 0;
  count_ = count;
  has_work_.notify_all();
  take_turns(lock);
  is_idle_.wait(lock, [this] { return busy_ == 0; });
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

void ThreadPool::hire(Index workers) {
  try {
    while (std::ssize(workers_) < workers) {
      workers_.emplace_back([this] {
        std::unique_lock lock(mutex_);
        while (!closing_) {
          take_turns(lock);
          has_work_.wait(lock, [this] { return closing_ || next_ < count_; });
        }
      });
    }
  } catch (const std::system_error&) {
    // The system grants no more threads. Fewer give the same results.
    threads_ = static_cast<int>(workers_.size()) + 1;
  }
}

void ThreadPool::take_turns(std::unique_lock<std::mutex>& lock) {
  const auto end_turn = [&](bool go_on) {
    lock.lock();
    if (!go_on) next_ = count_;
    if (--busy_ == 0) is_idle_.notify_all();
  };
  while (next_ < count_) {
    const Index k = next_++;
    bool go_on = false;
    std::exception_ptr failure;
    ++busy_;
    lock.unlock();
    try {
      go_on = (*turn_)(k);
    } catch (...) {
      failure = std::current_exception();
      if (!failure) {
        // The host is cancelling this thread. That must go on, once no other turn needs its stack.
        end_turn(false);
        is_idle_.wait(lock, [this] { return busy_ == 0; });
        throw;
      }
    }
    end_turn(go_on);
    if (!failure_) failure_ = failure;
  }
}

}  // namespace talweg
