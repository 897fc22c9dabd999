// The text on a handle. Setting it never fails: without memory, a fixed text stands in.
#pragma once

#include <string>
#include <utility>

namespace talweg {

class Message {
 public:
  void set(std::string&& words) noexcept {
    words_ = std::move(words);
    fixed_ = nullptr;
  }
  void set_fixed(const char* words) noexcept { fixed_ = words; }
  const char* c_str() const noexcept { return fixed_ != nullptr ? fixed_ : words_.c_str(); }

 private:
  std::string words_;
  const char* fixed_ = "";
};

}  // namespace talweg
