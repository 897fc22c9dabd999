// A function that can pause in the middle. It runs on a stack of its own, on the thread of whoever
// resumes it. This lets a solve wait for its host's answer while methods stay straight-line code.
#pragma once

#include <ucontext.h>

#include <cstddef>

#include "support/function_view.hpp"

namespace talweg {

class Fiber {
 public:
  Fiber();
  Fiber(const Fiber&) = delete;
  Fiber& operator=(const Fiber&) = delete;
  // The body must have ended: nothing else unwinds its stack.
  ~Fiber();

  // From outside. The body must not throw, and first runs at the next resume().
  void prepare(void (*body)(void*), void* argument);
  // Runs the body, under the default floating-point mode, until it suspends itself or ends.
  void resume();
  bool has_ended() const { return body_ == nullptr; }

  // From inside.
  void suspend();
  // Runs the errand on the resumer's stack and in its floating-point mode. Interpreters and
  // garbage collectors do not expect to be entered on any other. What it throws leaves resume().
  void run_outside(FunctionView<void()> errand);

 private:
  struct Context {
    ucontext_t registers{};
    // For the sanitizers, which follow the stack.
    const void* stack = nullptr;
    std::size_t stack_size = 0;
    void* thread_state = nullptr;
  };
  // The C++ runtime's record, for each thread, of the exceptions that are being handled.
  struct Exceptions {
    void* caught = nullptr;
    unsigned uncaught = 0;
  };

  static void enter(unsigned high, unsigned low);
  static void jump(Context& from, Context& to, bool is_last);
  void visit();

  void* mapping_;
  Context inside_, outside_;
  Exceptions exceptions_;
  void (*body_)(void*) = nullptr;
  void* argument_ = nullptr;
  const FunctionView<void()>* errand_ = nullptr;
};

}  // namespace talweg
