// Threads that share out the turns of a loop. They last as long as the pool, so that a callback's
// thread-local state is set up once in a solve.
#pragma once

#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

#include "support/function_view.hpp"
#include "support/view.hpp"

namespace talweg {

class ThreadPool {
 public:
  // The caller counts as one of the threads. The others start when there is work for them, and
  // inherit the caller's floating-point mode.
  explicit ThreadPool(int threads) : threads_(threads) {}
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;
  ~ThreadPool();

  // Starts turn(0), ..., turn(count - 1) in this order, and waits for them. Once a turn returns
  // false or throws, no further one starts.
  void run(Index count, FunctionView<bool(Index)> turn);

 private:
  void hire(Index workers);
  void take_turns(std::unique_lock<std::mutex>& lock);

  int threads_;
  std::vector<std::thread> workers_;

  std::mutex mutex_;  // guards all below
  std::condition_variable has_work_, is_idle_;
  const FunctionView<bool(Index)>* turn_ = nullptr;
  Index next_ = 0, count_ = 0;
  int busy_ = 0;
  bool closing_ = false;
  std::exception_ptr failure_;
};

}  // namespace talweg
