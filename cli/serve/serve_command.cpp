#include "serve/serve_command.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>

#include "modules/load.hpp"
#include "outputs.hpp"
#include "serve/http.hpp"
#include "serve/routes.hpp"

namespace trueup::cli {
namespace {

/// The browser outlives the server, so it gets none of its files or signals.
void open_browser(const std::string& address) {
  if (::fork() != 0) return;
  ::setsid();
  for (int signal = 1; signal < NSIG; ++signal) std::signal(signal, SIG_DFL);
  const int nowhere = ::open("/dev/null", O_RDWR);
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO}) ::dup2(nowhere, stream);
  ::closefrom(STDERR_FILENO + 1);
  ::execlp("xdg-open", "xdg-open", address.c_str(), nullptr);
  std::fputs("trueup: no browser could be started; open the address in one\n", stderr);
  ::_exit(1);
}

}  // namespace

ExitStatus run(const ServeCommand& command) {
  check_destinations({}, std::array{command.input});
  // It catches the signals to stop, and so must be there for as long as the temporary files are.
  serve::HttpServer server(command.port);
  load_occt();
  serve::Workshop workshop;
  serve::Routes routes(workshop, server.port(), command.input);
  fmt::print("{}\nPress Ctrl+C to stop.\n", routes.address());
  std::fflush(stdout);
  if (!command.no_browser) open_browser(routes.address());
  server.run([&](const serve::Request& request) { return routes.plan(request); }, [&] { workshop.reap(); });
  return ExitStatus::done;
}

}  // namespace trueup::cli
