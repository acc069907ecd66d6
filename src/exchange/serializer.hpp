#pragma once

#include <cstring>
#include <memory>
#include <optional>
#include <string>
#include <tuple>
#include <type_traits>
#include <vector>

namespace trueup {

/// Carries values between two copies of one program. A struct that is not plain bytes needs a function `fields_of`
/// that ties its fields.
class Serializer {
 public:
  Serializer() = default;
  explicit Serializer(std::string bytes) : bytes_(std::move(bytes)), reading_(true) {}

  std::string bytes() && { return std::move(bytes_); }

  /// Writes a value, or reads into it.
  template <class T>
  void carry(T& value) {
    if constexpr (std::is_trivially_copyable_v<T>) {
      carry_bytes(&value, sizeof value);
    } else if constexpr (requires { value.resize(0); }) {
      size_t size = value.size();
      carry(size);
      value.resize(size);
      for (auto& item : value) carry(item);
    } else if constexpr (requires { value.has_value(); }) {
      if (carry_flag(value.has_value())) carry(reading_ ? value.emplace() : *value);
    } else if constexpr (requires { value.use_count(); }) {
      if (!carry_flag(value != nullptr)) return;
      auto item = reading_ ? std::remove_cvref_t<decltype(*value)>{} : *value;
      carry(item);
      if (reading_) value = std::make_shared<decltype(item)>(std::move(item));
    } else {
      std::apply([this](auto&... field) { (carry(field), ...); }, fields_of(value));
    }
  }

 private:
  bool carry_flag(bool flag) {
    carry(flag);
    return flag;
  }

  void carry_bytes(void* data, size_t size) {
    if (reading_) std::memcpy(data, bytes_.data() + done_, size);
    if (!reading_) bytes_.append(static_cast<const char*>(data), size);
    done_ += size;
  }

  std::string bytes_;
  size_t done_ = 0;
  bool reading_ = false;
};

}  // namespace trueup
