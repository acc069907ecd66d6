#include "serve/http.hpp"

// Boost 1.74 uses this without including it.
#include <utility>
//
#include <fmt/core.h>

#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/signal_set.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/core/tcp_stream.hpp>
#include <boost/beast/http/file_body.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/http/string_body.hpp>
#include <boost/beast/http/write.hpp>
#include <charconv>

#include "trueup/error.hpp"

namespace trueup::cli::serve {
namespace {

namespace asio = boost::asio;
namespace beast = boost::beast;
namespace http = beast::http;
using asio::ip::tcp;
using beast::error_code;

/// Others wait in the system's queue.
constexpr int kMostConnections = 128;
constexpr size_t kBufferBytes = 1 << 16;
/// For each read and write.
constexpr std::chrono::seconds kPatience{30};
/// For a refused body to end, since closing on one that is still being sent would lose the answer.
constexpr std::chrono::seconds kLinger{2};
constexpr const char* kPolicy =
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; connect-src 'self'; img-src data:; "
    "frame-ancestors 'none'";

std::vector<std::string> split(std::string_view text, char sign) {
  std::vector<std::string> parts;
  for (size_t start = 0; start < text.size();) {
    const size_t end = std::min(text.find(sign, start), text.size());
    if (end > start) parts.emplace_back(text.substr(start, end - start));
    start = end + 1;
  }
  return parts;
}

std::string decoded(std::string_view text) {
  std::string plain;
  for (size_t i = 0; i < text.size(); ++i) {
    unsigned code = 0;
    const char* digits = text.data() + i + 1;
    const bool is_code =
        text[i] == '%' && i + 2 < text.size() && std::from_chars(digits, digits + 2, code, 16).ptr == digits + 2;
    plain += is_code ? static_cast<char>(code) : (text[i] == '+' ? ' ' : text[i]);
    i += is_code ? 2 : 0;
  }
  return plain;
}

Request request_of(const http::request_parser<http::file_body>& parser) {
  const auto& head = parser.get();
  const std::string target(head.target());
  const size_t mark = std::min(target.find('?'), target.size());
  Request request{
      std::string(head.method_string()), split(target.substr(0, mark), '/'), {}, std::string(head[http::field::host])};
  for (const std::string& pair : split(target.substr(std::min(mark + 1, target.size())), '&'))
    if (const size_t sign = pair.find('='); sign != std::string::npos)
      request.query[pair.substr(0, sign)] = decoded(pair.substr(sign + 1));
  if (head.count(http::field::origin) > 0) request.origin = std::string(head[http::field::origin]);
  if (const auto length = parser.content_length()) request.length = *length;
  return request;
}

/// One request and its answer. It lives for as long as a read or a write of it is pending.
class Connection : public std::enable_shared_from_this<Connection> {
 public:
  Connection(tcp::socket socket, const std::function<Plan(const Request&)>& plan, std::shared_ptr<void> place)
      : stream_(std::move(socket)), make_plan_(plan), place_(std::move(place)) {
    buffer_.reserve(kBufferBytes);
    parser_.body_limit(UINT64_MAX);  // The plan sets the limit.
  }

  void start() {
    stream_.expires_after(kPatience);
    http::async_read_header(stream_, buffer_, parser_, then(&Connection::take_head));
  }

 private:
  /// One type for all steps keeps the library's templates few.
  using Step = std::function<void(error_code, size_t)>;

  Step then(void (Connection::*next)(error_code)) {
    return [self = shared_from_this(), next](error_code error, size_t /*bytes*/) {
      try {
        (*self.*next)(error);
      } catch (const std::exception& failure) {
        self->send(refusal(500, failure.what()));
      }
    };
  }

  void take_head(error_code error) {
    if (error) return send(refusal(400, "the request cannot be read"));
    plan_ = make_plan_(request_of(parser_));
    if (plan_.body.empty()) return send(plan_.answer());
    parser_.get().body().open(plan_.body.c_str(), beast::file_mode::write, error);
    take_body(error);
  }

  void take_body(error_code error) {
    if (error) {
      std::filesystem::remove(plan_.body);
      return send(refusal(507, "the upload could not be stored: " + error.message()));
    }
    if (parser_.is_done()) {
      parser_.get().body().close();
      return send(plan_.answer());
    }
    stream_.expires_after(kPatience);
    http::async_read_some(stream_, buffer_, parser_, then(&Connection::take_body));
  }

  void send(Response response) {
    if (response.file.empty()) {
      text_.body() = std::move(response.text);
      return write(text_, response);
    }
    error_code error;
    file_.body().open(response.file.c_str(), beast::file_mode::scan, error);
    error ? send(refusal(404, "there is no such result")) : write(file_, response);
  }

  template <class Message>
  void write(Message& message, const Response& response) {
    message.result(response.status);
    message.keep_alive(false);
    message.set(http::field::content_type, response.type);
    message.set(http::field::cache_control, "no-store");
    message.set("Content-Security-Policy", kPolicy);
    message.set("Referrer-Policy", "same-origin");
    message.set("X-Content-Type-Options", "nosniff");
    message.prepare_payload();
    stream_.expires_after(kPatience);
    http::async_write(stream_, message, then(&Connection::finish));
  }

  void finish(error_code error) {
    // It fails only if the peer has gone, which the next read finds too.
    std::ignore = stream_.socket().shutdown(tcp::socket::shutdown_send, error);
    stream_.expires_after(kLinger);
    buffer_.clear();
    linger(error);
  }

  void linger(error_code error) {
    if (!error) stream_.async_read_some(buffer_.prepare(kBufferBytes), then(&Connection::linger));
  }

  beast::tcp_stream stream_;
  const std::function<Plan(const Request&)>& make_plan_;
  std::shared_ptr<void> place_;  ///< Counts the connections.
  beast::flat_buffer buffer_{2 * kBufferBytes};
  http::request_parser<http::file_body> parser_;
  Plan plan_;
  http::response<http::string_body> text_;
  http::response<http::file_body> file_;
};

}  // namespace

class HttpServer::Loop {
 public:
  explicit Loop(int port) : acceptor_(context_, {asio::ip::address_v4::loopback(), static_cast<std::uint16_t>(port)}) {}

  int port() const { return acceptor_.local_endpoint().port(); }

  void run(std::function<Plan(const Request&)> plan, std::function<void()> on_child_ended) {
    plan_ = std::move(plan);
    on_child_ended_ = std::move(on_child_ended);
    stops_.async_wait([this](error_code /*error*/, int /*signal*/) { context_.stop(); });
    watch_children();
    accept();
    context_.run();
  }

 private:
  void watch_children() {
    children_.async_wait([this](error_code /*error*/, int /*signal*/) {
      on_child_ended_();
      watch_children();
    });
  }

  void accept_later() {
    constexpr std::chrono::milliseconds kPause{20};
    pause_.expires_after(kPause);
    pause_.async_wait([this](error_code /*error*/) { accept(); });
  }

  void accept() {
    if (places_.use_count() > kMostConnections) return accept_later();
    acceptor_.async_accept([this](error_code error, tcp::socket socket) {
      if (error) return accept_later();
      std::make_shared<Connection>(std::move(socket), plan_, places_)->start();
      accept();
    });
  }

  std::function<Plan(const Request&)> plan_;
  std::function<void()> on_child_ended_;
  std::shared_ptr<void> places_ = std::make_shared<int>();
  asio::io_context context_{1};
  tcp::acceptor acceptor_;
  asio::signal_set stops_{context_, SIGINT, SIGTERM, SIGHUP};
  asio::signal_set children_{context_, SIGCHLD};
  asio::steady_timer pause_{context_};
};

HttpServer::HttpServer(int port) try : loop_(std::make_unique<Loop>(port)) {
} catch (const boost::system::system_error& error) {
  throw InputError(fmt::format("cannot listen on port {}: {}; leave out --port", port, error.code().message()));
}

HttpServer::~HttpServer() = default;

int HttpServer::port() const { return loop_->port(); }

void HttpServer::run(std::function<Plan(const Request&)> plan, std::function<void()> on_child_ended) {
  loop_->run(std::move(plan), std::move(on_child_ended));
}

}  // namespace trueup::cli::serve
