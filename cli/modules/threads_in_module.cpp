// Each module has a copy of the library's code. The linker takes these in place of that copy's threads, which would
// know nothing of the command's and of its limit.
#include "modules/functions.hpp"

extern "C" {
trueup::cli::CommandThreads trueup_threads;
}

namespace trueup {

void parallel_for(int count, const std::function<void(int)>& work) { trueup_threads.parallel_for(count, work); }

int threads_in_use() { return trueup_threads.threads_in_use(); }

}  // namespace trueup
