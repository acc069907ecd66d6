#include "serve/work.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sys/resource.h>
#include <unistd.h>

#include <fstream>
#include <nlohmann/json.hpp>

#include "outputs.hpp"
#include "trueup/drawing.hpp"
#include "trueup/error.hpp"
#include "trueup/report.hpp"
#include "units.hpp"

namespace trueup::cli::serve {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::json;

constexpr std::string_view kSource = "edit";

/// As a shell reads it, on one line.
std::string shell_word(std::string word) {
  const auto is_plain = [](unsigned char c) {
    return std::isalnum(c) != 0 || std::string_view("._-,").find(static_cast<char>(c)) != std::string_view::npos;
  };
  if (word.starts_with('-')) word.insert(0, "./");
  if (std::ranges::all_of(word, is_plain)) return word;
  std::string text = "'";
  for (const char c : word) text += c == '\'' ? R"('\'')" : (c == '\n' ? R"('$'\n'')" : std::string(1, c));
  return text + "'";
}

/// The line and column are of a text that the user never saw.
std::string without_source(const std::string& message) {
  if (!message.starts_with(fmt::format("{}: ", kSource))) return message;
  const std::string rest = message.substr(kSource.size() + 2);
  return rest.starts_with("line ") ? rest.substr(rest.find(": ") + 2) : rest;
}

class Worker {
 public:
  explicit Worker(const Work& work) : work_(work), name_(work.input.filename()), stem_(stem_of(name_).string()) {}

  void run() {
    try {
      // Messages then name the file alone.
      fs::current_path(work_.input.parent_path());
      is_drawing(name_) ? convert_as_drawing() : convert_as_solid();
      say({{"state", "done"}});
    } catch (const std::bad_alloc&) {
      say({{"state", "failed"}, {"error", "there is not enough memory for this part"}});
    } catch (const std::exception& error) {
      say({{"state", "failed"}, {"error", without_source(error.what())}});
    }
  }

 private:
  ConvertOptions options() {
    const Settings& settings = work_.settings;
    return {.unit = settings.units.empty() ? Unit::millimetre : kUnits.at(settings.units),
            .on_stage =
                [this](std::string_view stage) {
                  say({{"stage", stage}});
                },
            .constraints = {settings.constraints, std::string(kSource)},
            .remove = settings.remove,
            .cache = work_.cache};
  }

  void convert_as_drawing() {
    const DrawingConversion drawing = convert_drawing(name_, options());
    offer("dxf", ".trueup.dxf", drawing.dxf);
    offer("json", ".trueup.json", to_json(drawing));
    status_.update({{"text", to_text(drawing)}, {"command", command()}});
  }

  void convert_as_solid() {
    ConvertOptions all = options();
    all.keep_scene = all.history = true;
    all.before_history = [this](const Conversion& conversion) { show(conversion); };
    const Conversion conversion = convert(name_, all);
    offer("json", ".trueup.json", to_json(conversion));
    if (const auto& history = conversion.history; history && !history->steps.empty()) {
      offer("script", ".trueup.py", history->script);
      offer("freecad", ".trueup.FCMacro", history->freecad);
      offer("openscad", ".trueup.scad", history->openscad);
    }
    offer("html", ".trueup.html", to_html(conversion));
  }

  void show(const Conversion& conversion) {
    say({{"stage", "draw"}});
    const std::string& stated = work_.settings.constraints;
    put("view", to_view(conversion));
    offer("step", ".trueup.step", conversion.step);
    offer("intent", ".intent.txt", fmt::format("# {}\n{}", command(), stated.empty() ? to_intent(conversion) : stated));
    say({{"state", "shown"}, {"sizes", to_intent(conversion)}, {"command", command()}});
    // Nobody waits for the history, so it gives way to the browser and the next edit. Only a group takes in all
    // threads.
    constexpr int kLowestPriority = 19;
    if (::setpgid(0, 0) == 0) ::setpriority(PRIO_PGRP, 0, kLowestPriority);
  }

  std::string command() const {
    const Settings& settings = work_.settings;
    std::string text = "trueup " + shell_word(name_.string());
    if (!settings.units.empty()) text += " --units " + settings.units;
    if (!settings.constraints.empty()) text += " --constraints " + shell_word(stem_ + ".intent.txt");
    if (!settings.remove.empty()) text += " --remove " + shell_word(fmt::format("{}", fmt::join(settings.remove, ",")));
    return text;
  }

  /// These files need not outlast a loss of power, so they are not synchronised.
  void put(std::string_view name, std::string_view content) const {
    const fs::path draft = work_.folder / "draft";
    if (!(std::ofstream(draft, std::ios::binary) << content << std::flush))
      throw OutputError("the result cannot be stored; make room in the folder for temporary files");
    fs::rename(draft, work_.folder / name);
  }

  void offer(const std::string& kind, const std::string& suffix, std::string_view content) {
    put(kind, content);
    status_["files"][kind] = stem_ + suffix;
  }

  void say(const Json& news) {
    status_.update(news);
    put(kStatus, status_.dump(-1, ' ', false, Json::error_handler_t::replace));
  }

  const Work& work_;
  fs::path name_;
  std::string stem_;
  Json status_{{"state", "working"}, {"files", Json::object()}};
};

}  // namespace

Settings read_settings(const fs::path& path) try {
  const Json json = Json::parse(std::ifstream(path));
  Settings settings{json.value("units", ""), json.value("constraints", ""),
                    json.value("remove", std::vector<std::string>{})};
  if (!settings.units.empty() && !kUnits.contains(settings.units))
    throw std::invalid_argument("the unit must be mm, cm, m or in");
  return settings;
} catch (const Json::exception&) {
  throw std::invalid_argument("the settings must be a JSON object with units, constraints and remove");
}

void do_work(const Work& work) { Worker(work).run(); }

}  // namespace trueup::cli::serve
