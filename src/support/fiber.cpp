#include "support/fiber.hpp"

#include <cxxabi.h>
#include <sys/mman.h>

#include <cassert>
#include <cstdint>
#include <cstring>
#include <utility>

#include "support/error.hpp"
#include "support/floating_point_mode.hpp"

// Weak, so that they are found when the host is built with a sanitizer and the library is not.
extern "C" {
[[gnu::weak]] void __sanitizer_start_switch_fiber(void** frames, const void* stack, size_t size);
[[gnu::weak]] void __sanitizer_finish_switch_fiber(void* frames, const void** stack, size_t* size);
[[gnu::weak]] void __asan_unpoison_memory_region(const volatile void* start, size_t size);
[[gnu::weak]] void* __tsan_get_current_fiber();
[[gnu::weak]] void* __tsan_create_fiber(unsigned flags);
[[gnu::weak]] void __tsan_destroy_fiber(void* fiber);
[[gnu::weak]] void __tsan_switch_to_fiber(void* fiber, unsigned flags);
}

#ifndef __GLIBCXX__
namespace __cxxabiv1 {
extern "C" struct __cxa_eh_globals* __cxa_get_globals();
}
#endif

namespace talweg {
namespace {

// Twice what a main thread usually has, since some BLAS routines keep large arrays on the stack.
// Only the pages that are touched take memory.
constexpr std::size_t kStackSize = std::size_t{16} << 20;
constexpr std::size_t kGuardSize = std::size_t{1} << 20;

}  // namespace

Fiber::Fiber()
    : mapping_(mmap(nullptr, kGuardSize + kStackSize, PROT_READ | PROT_WRITE,
                    MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK, -1, 0)) {
  if (mapping_ == MAP_FAILED) fail(TALWEG_ERROR_MEMORY, "there is no memory for the solve's stack");
  mprotect(mapping_, kGuardSize, PROT_NONE);
  inside_.stack = static_cast<char*>(mapping_) + kGuardSize;
  inside_.stack_size = kStackSize;
}

Fiber::~Fiber() {
  assert(has_ended());
  munmap(mapping_, kGuardSize + kStackSize);
}

void Fiber::prepare(void (*body)(void*), void* argument) {
  assert(has_ended());
  body_ = body;
  argument_ = argument;
  if (__tsan_create_fiber != nullptr) inside_.thread_state = __tsan_create_fiber(0);

  const FloatingPointMode mode;
  getcontext(&inside_.registers);
  inside_.registers.uc_stack.ss_sp = static_cast<char*>(mapping_) + kGuardSize;
  inside_.registers.uc_stack.ss_size = kStackSize;
  inside_.registers.uc_link = nullptr;
  // makecontext passes nothing wider than an int.
  const std::uint64_t self = reinterpret_cast<std::uintptr_t>(this);
  makecontext(&inside_.registers, reinterpret_cast<void (*)()>(&enter), 2,
              static_cast<unsigned>(self >> 32), static_cast<unsigned>(self));
}

void Fiber::enter(unsigned high, unsigned low) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  Fiber& self = *reinterpret_cast<Fiber*>(std::uint64_t{high} << 32 | low);
  if (__sanitizer_finish_switch_fiber != nullptr) {
    __sanitizer_finish_switch_fiber(nullptr, &self.outside_.stack, &self.outside_.stack_size);
  }
  self.body_(self.argument_);
  self.body_ = nullptr;
  jump(self.inside_, self.outside_, true);
}

// This is swapcontext, but for the signal mask, which stays the thread's own.
void Fiber::jump(Context& from, Context& to, bool is_last) {
  void* frames = nullptr;
  volatile bool is_back = false;
  getcontext(&from.registers);
  if (!is_back) {
    is_back = true;
    to.registers.uc_sigmask = from.registers.uc_sigmask;
    ucontext_t* const target = &to.registers;
    if (__sanitizer_start_switch_fiber != nullptr) {
      __sanitizer_start_switch_fiber(is_last ? nullptr : &frames, to.stack, to.stack_size);
    }
    if (__tsan_switch_to_fiber != nullptr) __tsan_switch_to_fiber(to.thread_state, 0);
    setcontext(target);
  }
  if (__sanitizer_finish_switch_fiber != nullptr) {
    __sanitizer_finish_switch_fiber(frames, &to.stack, &to.stack_size);
  }
}

void Fiber::visit() {
  // The body may pause inside a catch block, and go on in another thread.
  void* const current = abi::__cxa_get_globals();
  const auto exchange_exceptions = [&] {
    const Exceptions mine = exceptions_;
    std::memcpy(static_cast<void*>(&exceptions_), current, sizeof mine);
    std::memcpy(current, &mine, sizeof mine);
  };
  const FloatingPointMode mode;
  if (__tsan_get_current_fiber != nullptr) outside_.thread_state = __tsan_get_current_fiber();
  exchange_exceptions();
  jump(outside_, inside_, false);
  exchange_exceptions();
}

void Fiber::resume() {
  assert(!has_ended());
  for (visit(); errand_ != nullptr; visit()) (*std::exchange(errand_, nullptr))();
  if (!has_ended()) return;
  // The body's last frames never returned, and the sanitizers still hold them.
  if (__tsan_destroy_fiber != nullptr) __tsan_destroy_fiber(inside_.thread_state);
  if (__asan_unpoison_memory_region != nullptr) {
    constexpr std::size_t kTop = 1 << 16;
    __asan_unpoison_memory_region(static_cast<const char*>(inside_.stack) + kStackSize - kTop,
                                  kTop);
  }
}

void Fiber::suspend() { jump(inside_, outside_, false); }

void Fiber::run_outside(FunctionView<void()> errand) {
  errand_ = &errand;
  suspend();
}

}  // namespace talweg
