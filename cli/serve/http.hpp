#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace trueup::cli::serve {

/// The head of a request.
struct Request {
  std::string method;
  std::vector<std::string> path;             ///< Its segments, as they were sent.
  std::map<std::string, std::string> query;  ///< With their values decoded.
  std::string host;
  std::optional<std::string> origin;
  std::optional<std::uint64_t> length;  ///< Of its body, if that is stated.
};

struct Response {
  unsigned status = 200;
  std::string type = "application/json";
  std::string text;
  std::filesystem::path file;  ///< To be sent in place of the text.
};

inline Response refusal(unsigned status, std::string why) {
  return {status, "text/plain; charset=utf-8", std::move(why)};
}

/// What to do with a request, decided before any of its body is read.
struct Plan {
  std::function<Response()> answer;
  std::filesystem::path body;  ///< The file that takes the body first, which must have a length. Empty to pass over it.
};

/// HTTP on the loopback address. All of it runs on the calling thread, so that the process may fork.
class HttpServer {
 public:
  /// Listens. Throws InputError if it cannot.
  explicit HttpServer(int port);
  ~HttpServer();
  HttpServer(const HttpServer&) = delete;
  HttpServer& operator=(const HttpServer&) = delete;

  int port() const;

  /// Until SIGINT, SIGTERM or SIGHUP.
  void run(std::function<Plan(const Request&)> plan, std::function<void()> on_child_ended);

 private:
  class Loop;
  std::unique_ptr<Loop> loop_;
};

}  // namespace trueup::cli::serve
