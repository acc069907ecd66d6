#include "trueup/output.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <charconv>
#include <list>
#include <optional>
#include <string_view>
#include <system_error>
#include <vector>

#include "trueup/error.hpp"

namespace trueup {
namespace {

namespace fs = std::filesystem;

/// Linux's own limit on a chain of symbolic links.
constexpr int kMostLinks = 40;
/// Read and write for all, less what the umask takes away.
constexpr mode_t kNewFileMode = 0666;
constexpr const char* kOwnDescriptors = "/proc/self/fd";

/// Where an output's bytes go.
struct Destination {
  fs::path name;                  ///< As the caller spelt it.
  fs::path path;                  ///< With symbolic links followed.
  std::optional<int> descriptor;  ///< Where the name stands for one that is open.
  fs::file_status status;

  bool is_stream() const { return descriptor || fs::is_other(status); }
};

[[noreturn]] void fail(const fs::path& name, int error) {
  const std::string cause = error == ENOENT ? "its folder does not exist" : std::generic_category().message(error);
  throw OutputError(fmt::format("{}: cannot be written: {}", name.string(), cause));
}

/// The N of /dev/fd/N, which is also where /dev/stdout leads.
std::optional<int> descriptor_named(const fs::path& path) {
  std::error_code ignored;
  if (!fs::equivalent(path.parent_path(), "/dev/fd", ignored)) return std::nullopt;
  const std::string name = path.filename().string();
  int descriptor = 0;
  const auto [end, error] = std::from_chars(name.data(), name.data() + name.size(), descriptor);
  return error == std::errc() && *end == '\0' ? std::optional(descriptor) : std::nullopt;
}

/// Unlike fs::weakly_canonical, this follows a link whose target does not exist yet.
fs::path follow_links(fs::path path) {
  for (int hop = 0; hop < kMostLinks && !descriptor_named(path); ++hop) {
    std::error_code no_link;
    const fs::path target = fs::read_symlink(path, no_link);
    if (no_link) break;
    path = path.parent_path() / target;
  }
  return path;
}

fs::path folder_of(const fs::path& path) { return path.has_parent_path() ? path.parent_path() : "."; }

Destination writable_destination(const fs::path& name) {
  if (name.empty()) throw OutputError("an output has no name");
  Destination destination{.name = name, .path = follow_links(name)};
  destination.descriptor = descriptor_named(destination.path);
  if (destination.descriptor) {
    const int flags = ::fcntl(*destination.descriptor, F_GETFL);
    if (flags < 0 || (flags & O_ACCMODE) == O_RDONLY) fail(name, EBADF);
    return destination;
  }
  std::error_code error;
  destination.status = fs::status(destination.path, error);
  if (!fs::status_known(destination.status)) fail(name, error.value());
  if (fs::is_directory(destination.status)) fail(name, EISDIR);
  // A rename would get past a file's write protection.
  if (fs::exists(destination.status) && ::access(destination.path.c_str(), W_OK) != 0) fail(name, errno);
  return destination;
}

/// Takes the result of the call that opened it, so a failure of that call is reported here.
class OpenFile {
 public:
  OpenFile(int descriptor, fs::path name) : descriptor_(descriptor), name_(std::move(name)) {
    if (descriptor < 0) fail(name_, errno);
  }
  OpenFile(const OpenFile&) = delete;
  OpenFile& operator=(const OpenFile&) = delete;
  ~OpenFile() { ::close(descriptor_); }

  int descriptor() const { return descriptor_; }

  void write(std::string_view content) const {
    while (!content.empty()) {
      const ssize_t written = ::write(descriptor_, content.data(), content.size());
      if (written < 0 && errno != EINTR) fail(name_, errno);
      content.remove_prefix(std::max<ssize_t>(written, 0));
    }
  }

  /// A network's file system may report a full disk only when a descriptor is closed.
  void flush() const {
    if (::close(::dup(descriptor_)) != 0) fail(name_, errno);
  }

 private:
  int descriptor_;
  fs::path name_;
};

OpenFile open_stream(const Destination& stream) {
  return {stream.descriptor ? ::dup(*stream.descriptor) : ::open(stream.path.c_str(), O_WRONLY | O_CLOEXEC),
          stream.name};
}

/// An unused name in the folder of `neighbour`. What stands there at the end is removed.
class TemporaryPath {
 public:
  explicit TemporaryPath(const fs::path& neighbour) {
    static std::atomic<unsigned> serial = 0;
    std::error_code ignored;
    do {
      path_ = folder_of(neighbour) / fmt::format(".trueup-{}-{}.tmp", ::getpid(), serial++);
    } while (fs::exists(fs::symlink_status(path_, ignored)));
  }
  TemporaryPath(const TemporaryPath&) = delete;
  TemporaryPath& operator=(const TemporaryPath&) = delete;
  ~TemporaryPath() { ::unlink(c_str()); }

  const char* c_str() const { return path_.c_str(); }

 private:
  fs::path path_;
};

/// A file's new content, waiting to be put in its place. Where the file system allows, it has no name until then, so
/// that a kill leaves nothing behind.
class StagedFile {
 public:
  explicit StagedFile(Destination destination)
      : destination_(std::move(destination)),
        fresh_(destination_.path),
        backup_(destination_.path),
        file_(open(), destination_.name) {
    if (replaces()) ::fchmod(file_.descriptor(), mode());
  }

  const OpenFile& file() const { return file_; }

  void commit() {
    file_.flush();
    const std::string self = fmt::format("{}/{}", kOwnDescriptors, file_.descriptor());
    if (unnamed_ && ::linkat(AT_FDCWD, self.c_str(), AT_FDCWD, fresh_.c_str(), AT_SYMLINK_FOLLOW) != 0)
      fail(destination_.name, errno);
    const char* path = destination_.path.c_str();
    // A file system without hard links allows no backup; each file is still replaced whole.
    backed_up_ = replaces() && ::link(path, backup_.c_str()) == 0;
    if (::rename(fresh_.c_str(), path) != 0) fail(destination_.name, errno);
    committed_ = true;
  }

  void roll_back() const {
    if (!committed_) return;
    if (backed_up_) ::rename(backup_.c_str(), destination_.path.c_str());
    if (!replaces()) ::unlink(destination_.path.c_str());
  }

 private:
  bool replaces() const { return fs::exists(destination_.status); }
  mode_t mode() const { return replaces() ? static_cast<mode_t>(destination_.status.permissions()) : kNewFileMode; }

  int open() {
#ifdef O_TMPFILE
    if (::access(kOwnDescriptors, F_OK) == 0) {
      const int descriptor = ::open(folder_of(destination_.path).c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, mode());
      unnamed_ = descriptor >= 0;
      if (unnamed_) return descriptor;
    }
#endif
    return ::open(fresh_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode());
  }

  Destination destination_;
  TemporaryPath fresh_;
  TemporaryPath backup_;
  bool backed_up_ = false;
  bool committed_ = false;
  bool unnamed_ = false;
  OpenFile file_;  ///< Last, as opening it uses the others.
};

void commit_all(std::list<StagedFile>& files) {
  try {
    for (StagedFile& file : files) file.commit();
  } catch (const OutputError&) {
    for (const StagedFile& file : files) file.roll_back();
    throw;
  }
}

/// fs::equivalent refuses to compare pipes and devices.
bool same_inode(const fs::path& a, const fs::path& b) {
  struct stat first = {};
  struct stat second = {};
  return ::stat(a.c_str(), &first) == 0 && ::stat(b.c_str(), &second) == 0 && first.st_dev == second.st_dev &&
         first.st_ino == second.st_ino;
}

}  // namespace

void write_outputs(std::span<const Output> outputs) {
  std::list<StagedFile> files;
  std::vector<std::pair<Destination, std::string_view>> streams;
  for (const Output& output : outputs) {
    Destination destination = writable_destination(output.path);
    if (destination.is_stream()) {
      streams.emplace_back(std::move(destination), output.content);
    } else {
      files.emplace_back(std::move(destination)).file().write(output.content);
    }
  }
  // Streams go between the two steps: they get nothing if a file fails, and no file changes if they fail.
  for (const auto& [stream, content] : streams) open_stream(stream).write(content);
  commit_all(files);
}

void write_in_pieces(const fs::path& path, const std::function<std::string()>& next) {
  const auto fill = [&](const OpenFile& file) {
    for (std::string piece = next(); !piece.empty(); piece = next()) file.write(piece);
  };
  const Destination destination = writable_destination(path);
  if (destination.is_stream()) return fill(open_stream(destination));
  StagedFile staged(destination);
  fill(staged.file());
  staged.commit();
}

void check_writable(const fs::path& path) {
  const Destination destination = writable_destination(path);
  if (destination.is_stream()) return;
  const StagedFile trial(destination);
}

bool same_file(const fs::path& a, const fs::path& b) {
  if (same_inode(a, b)) return true;
  const fs::path first = follow_links(a);
  const fs::path second = follow_links(b);
  return first.filename() == second.filename() && same_inode(folder_of(first), folder_of(second));
}

}  // namespace trueup
