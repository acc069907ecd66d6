#pragma once

#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <mutex>

#include "trueup/vec.hpp"

namespace trueup {

/// OpenCASCADE's readers keep their units and settings in globals, and print to the terminal. While one of
/// these lives, no other thread reads and nothing is printed.
class ReaderSession {
 public:
  ReaderSession() : lock_(mutex()), printers_(Message::DefaultMessenger()->Printers()) {
    Message::DefaultMessenger()->ChangePrinters().Clear();
  }
  ReaderSession(const ReaderSession&) = delete;
  ReaderSession& operator=(const ReaderSession&) = delete;
  ~ReaderSession() { Message::DefaultMessenger()->ChangePrinters().Append(printers_); }

 private:
  static std::mutex& mutex() {
    static std::mutex readers;
    return readers;
  }

  std::scoped_lock<std::mutex> lock_;
  Message_SequenceOfPrinters printers_;
};

Vec3 to_vec(const auto& xyz) { return {xyz.X(), xyz.Y(), xyz.Z()}; }

}  // namespace trueup
