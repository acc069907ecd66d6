#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <new>
#include <stdexcept>

#include "arguments.hpp"
#include "last_words.hpp"

namespace trueup::cli {
namespace {

ExitStatus run(const PrintCommand& command) {
  std::fputs(command.text.c_str(), stdout);
  return ExitStatus::done;
}

ExitStatus run_command_line(int argc, const char* const* argv) {
  try {
    const auto start = []<class Form>(const Form& command) {
      // A batch and the server report how their parts' processes ended.
      if constexpr (!std::is_same_v<Form, PrintCommand> && !std::is_same_v<Form, BatchCommand> &&
                    !std::is_same_v<Form, ServeCommand>)
        prepare_last_words(command.input);
      return run(command);
    };
    return std::visit(start, parse_arguments(argc, argv));
  } catch (const std::invalid_argument& error) {
    std::fprintf(stderr, "trueup: %s\nSee 'trueup --help'.\n", error.what());
    return ExitStatus::wrong_usage;
  } catch (const std::bad_alloc&) {
    std::fputs("trueup: out of memory\n", stderr);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "trueup: %s\n", error.what());
  } catch (...) {
    std::fputs("trueup: internal error\n", stderr);
  }
  return ExitStatus::failed;
}

}  // namespace
}  // namespace trueup::cli

int main(int argc, char** argv) {
  // A closed pipe or a file size limit must fail the write and not end the process, or temporary files would stay.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  const int status = static_cast<int>(trueup::cli::run_command_line(argc, argv));
#ifdef __SANITIZE_ADDRESS__
  return status;
#else
  // All files are closed. A usual exit would wait for a module that is still loading, and then take it apart.
  std::fflush(nullptr);
  std::_Exit(status);
#endif
}
