// Touching a large array's small pages for the first time can take longer than computing it.
#pragma once

#include <cstddef>

namespace talweg {

// Asks the system to back a block from the allocator with huge pages, if the block is large.
void prefer_huge_pages(void* memory, std::size_t bytes);

}  // namespace talweg
