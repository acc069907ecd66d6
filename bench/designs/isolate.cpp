#include "isolate.hpp"

#include <sys/wait.h>
#include <unistd.h>

#include <cstdlib>
#include <stdexcept>

#include "support/scratch_folder.hpp"

namespace trueup::designs {

std::optional<std::string> isolated(const std::function<std::string()>& work, unsigned seconds) {
  const test::ScratchFolder folder;
  const pid_t child = ::fork();
  if (child < 0) throw std::runtime_error("no process can be started");
  if (child == 0) {
    ::alarm(seconds);
    try {
      folder.write("answer", work());
    } catch (...) {
      std::_Exit(EXIT_FAILURE);
    }
    std::_Exit(EXIT_SUCCESS);
  }
  int status = 0;
  if (::waitpid(child, &status, 0) != child || status != 0) return std::nullopt;
  return folder.read("answer");
}

}  // namespace trueup::designs
