#pragma once

#include "serve/http.hpp"
#include "serve/workshop.hpp"

namespace trueup::cli::serve {

/// The files of cli/serve/page and the report's view, as one page. The build defines it.
extern const std::string_view kPage;

/// Who may ask, and what each request does.
class Routes {
 public:
  Routes(Workshop& workshop, int port, const std::filesystem::path& first_input);

  /// Of the page, with the token.
  std::string address() const;
  Plan plan(const Request& request);

 private:
  bool admits(const Request& request) const;
  Plan take_part(const Request& request);
  Plan take_settings(const Request& request, int part);
  Response answer_about(int run, const Request& request);

  Workshop& workshop_;
  int port_;
  std::string token_;
  std::string start_;  ///< What the page needs to know first, as JSON.
};

}  // namespace trueup::cli::serve
