#include "serve/routes.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <array>
#include <charconv>
#include <nlohmann/json.hpp>

namespace trueup::cli::serve {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::json;

constexpr std::uint64_t kMegabyte = 1'000'000;
constexpr std::uint64_t kLargestUpload = 2000 * kMegabyte;
constexpr std::uint64_t kLargestSettings = 4 * kMegabyte;

std::string new_token() {
  std::array<std::uint64_t, 2> bits{};
  if (::getentropy(bits.data(), sizeof bits) != 0)
    throw std::system_error(errno, std::generic_category(), "cannot make a token");
  return fmt::format("{:016x}{:016x}", bits[0], bits[1]);
}

/// Its time does not tell how much of a guess is right.
bool is_same_secret(std::string_view guess, std::string_view secret) {
  unsigned differences = guess.size() == secret.size() ? 0 : 1;
  for (size_t i = 0; i < std::min(guess.size(), secret.size()); ++i)
    differences |= static_cast<unsigned char>(guess[i] ^ secret[i]);
  return differences == 0;
}

std::string text_of(const Json& json) { return json.dump(-1, ' ', false, Json::error_handler_t::replace); }

Plan at_once(Response response) {
  return {[response = std::move(response)] { return response; }};
}

std::optional<Response> refusal_of_size(const Request& request, std::uint64_t limit) {
  if (!request.length) return refusal(411, "the request must state its length");
  if (*request.length <= limit) return std::nullopt;
  return refusal(413, fmt::format("it is larger than the limit of {} MB", limit / kMegabyte));
}

/// 0 if it is none.
int number_in(const std::string& text) {
  int number = 0;
  return std::from_chars(text.data(), text.data() + text.size(), number).ptr == text.data() + text.size() ? number : 0;
}

}  // namespace

Routes::Routes(Workshop& workshop, int port, const fs::path& first_input)
    : workshop_(workshop), port_(port), token_(new_token()) {
  Json start = {{"limit", kLargestUpload}};
  if (!first_input.empty())
    start["part"] = {{"id", workshop.add_part(first_input)}, {"name", first_input.filename().string()}};
  start_ = text_of(start);
}

std::string Routes::address() const { return fmt::format("http://127.0.0.1:{}/?token={}", port_, token_); }

/// A foreign host is a name that someone has pointed at this machine, and a foreign origin is another site's script.
bool Routes::admits(const Request& request) const {
  constexpr int kUnstatedPort = 80;
  const std::string port = port_ == kUnstatedPort ? "" : fmt::format(":{}", port_);
  const auto token = request.query.find("token");
  return (request.host == "127.0.0.1" + port || request.host == "localhost" + port) &&
         (!request.origin || request.origin == "http://" + request.host) && token != request.query.end() &&
         is_same_secret(token->second, token_);
}

Plan Routes::plan(const Request& request) {
  if (!admits(request)) return at_once(refusal(403, "Open the whole address that 'trueup serve' printed."));
  const std::vector<std::string>& path = request.path;
  const bool gets = request.method == "GET";
  const bool posts = request.method == "POST";
  if (gets && path.empty()) return at_once({.type = "text/html; charset=utf-8", .text = std::string(kPage)});
  if (gets && path.size() == 1 && path[0] == "start") return at_once({.text = start_});
  if (posts && path.size() == 1 && path[0] == "parts") return take_part(request);
  if (posts && path.size() == 3 && path[0] == "parts" && path[2] == "runs")
    return take_settings(request, number_in(path[1]));
  if (path.size() > 1 && path[0] == "runs") return at_once(answer_about(number_in(path[1]), request));
  return at_once(refusal(404, "there is nothing here"));
}

Plan Routes::take_part(const Request& request) {
  if (auto refused = refusal_of_size(request, kLargestUpload)) return at_once(std::move(*refused));
  const fs::path file = workshop_.place_for(request.query.contains("name") ? request.query.at("name") : "");
  const auto add = [this, file] {
    return Response{.text = text_of({{"id", workshop_.add_part(file)}, {"name", file.filename().string()}})};
  };
  return {add, file};
}

Plan Routes::take_settings(const Request& request, int part) {
  if (auto refused = refusal_of_size(request, kLargestSettings)) return at_once(std::move(*refused));
  const fs::path file = workshop_.place_for("settings");
  const auto start = [this, file, part] {
    Response response = refusal(404, "this part is no longer open; choose its file again");
    try {
      if (workshop_.has_part(part)) response = {.text = text_of({{"id", workshop_.start(part, read_settings(file))}})};
    } catch (const std::invalid_argument& error) {
      response = refusal(400, error.what());
    }
    workshop_.discard(file);
    return response;
  };
  return {start, file};
}

Response Routes::answer_about(int run, const Request& request) {
  const std::optional<fs::path> folder = workshop_.folder_of(run);
  if (folder && request.method == "DELETE" && request.path.size() == 2) {
    workshop_.cancel(run);
    return {.text = "{}"};
  }
  const auto is_word = [](const std::string& name) {
    return std::ranges::all_of(name, [](char c) { return c >= 'a' && c <= 'z'; });
  };
  if (!folder || request.method != "GET" || request.path.size() != 3 || !is_word(request.path[2]))
    return refusal(404, "there is no such result");
  // A browser must save the report's page, not run it with this origin.
  return {.type = "application/octet-stream", .file = *folder / request.path[2]};
}

}  // namespace trueup::cli::serve
