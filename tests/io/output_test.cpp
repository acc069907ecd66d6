#include "trueup/output.hpp"

#include <fcntl.h>
#include <gtest/gtest.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <vector>

#include "support/scratch_folder.hpp"
#include "trueup/error.hpp"

namespace trueup::test {
namespace {

namespace fs = std::filesystem;
using Names = std::set<std::string>;

class Outputs : public testing::Test {
 protected:
  void SetUp() override { folder.write("old", "earlier"); }

  static void write(const std::vector<Output>& outputs) { write_outputs(outputs); }
  static fs::path path_of(int descriptor) { return fs::path("/dev/fd") / std::to_string(descriptor); }

  void expect_untouched() const {
    EXPECT_EQ(folder.read("old"), "earlier");
    EXPECT_EQ(folder.names(), Names{"old"});
  }

  ScratchFolder folder;
};

TEST_F(Outputs, AreCreatedAndReplacedWithoutLitter) {
  write({{folder / "old", "one"}, {folder / "new", "two"}});
  EXPECT_EQ(folder.read("old"), "one");
  EXPECT_EQ(folder.read("new"), "two");
  EXPECT_EQ(folder.names(), (Names{"old", "new"}));
}

TEST_F(Outputs, StayAsTheyWereIfOneFails) {
  EXPECT_THROW(write({{folder / "old", "one"}, {folder / "new", "two"}, {folder / "absent/file", "three"}}),
               OutputError);
  expect_untouched();
}

TEST_F(Outputs, StayAsTheyWereIfAPipeIsClosed) {
  std::array<int, 2> ends{};
  ASSERT_EQ(::pipe(ends.data()), 0);
  ::close(ends[0]);
  const auto handler = std::signal(SIGPIPE, SIG_IGN);
  EXPECT_THROW(write({{folder / "old", "one"}, {path_of(ends[1]), "two"}}), OutputError);
  std::signal(SIGPIPE, handler);
  ::close(ends[1]);
  expect_untouched();
}

TEST_F(Outputs, KeepTheirPermissions) {
  const auto permissions = fs::perms::owner_read | fs::perms::owner_write | fs::perms::group_write;
  fs::permissions(folder / "old", permissions);
  write({{folder / "old", "one"}});
  EXPECT_EQ(fs::status(folder / "old").permissions(), permissions);
}

TEST_F(Outputs, GoThroughSymbolicLinks) {
  fs::create_symlink("old", folder / "link");
  fs::create_symlink("new", folder / "dangling");
  write({{folder / "link", "one"}, {folder / "dangling", "two"}});
  EXPECT_TRUE(fs::is_symlink(folder / "link"));
  EXPECT_EQ(folder.read("old"), "one");
  EXPECT_EQ(folder.read("new"), "two");
}

TEST_F(Outputs, GoIntoANamedPipe) {
  const fs::path pipe = folder / "pipe";
  ASSERT_EQ(::mkfifo(pipe.c_str(), S_IRWXU), 0);
  const int reader = ::open(pipe.c_str(), O_RDONLY | O_NONBLOCK);
  write({{pipe, "one"}});
  std::array<char, 8> received{};
  EXPECT_EQ(::read(reader, received.data(), received.size()), 3);
  ::close(reader);
  EXPECT_STREQ(received.data(), "one");
  EXPECT_TRUE(fs::is_fifo(pipe));
}

TEST_F(Outputs, ContinueAnOpenDescriptor) {
  const int descriptor = ::open((folder / "old").c_str(), O_WRONLY | O_APPEND);
  write({{path_of(descriptor), " and later"}});
  ::close(descriptor);
  EXPECT_EQ(folder.read("old"), "earlier and later");
}

TEST_F(Outputs, AreCheckedWithoutChange) {
  check_writable(folder / "old");
  check_writable(folder / "new");
  for (const fs::path& path :
       {folder / "absent/file", folder / "old/file", folder.path(), fs::path(), folder / std::string(300, 'x')}) {
    EXPECT_THROW(check_writable(path), OutputError) << path;
  }
  expect_untouched();
}

TEST_F(Outputs, AreKnownUnderOtherNames) {
  fs::create_hard_link(folder / "old", folder / "hard");
  fs::create_symlink("new", folder / "dangling");
  fs::create_directory_symlink(".", folder / "here");
  EXPECT_TRUE(same_file(folder / "old", folder / "hard"));
  EXPECT_TRUE(same_file(folder / "new", folder / "dangling"));
  EXPECT_TRUE(same_file(folder / "new", folder / "here/new"));
  EXPECT_FALSE(same_file(folder / "new", folder / "old"));
  EXPECT_FALSE(same_file(folder / "new", folder / "newer"));
}

}  // namespace
}  // namespace trueup::test
