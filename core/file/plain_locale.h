#pragma once

#include <clocale>
#include <new>

namespace dv {

#ifdef _WIN32
/// msvcrt.dll cannot give a thread its own locale. nlohmann/json allows for the host's by itself,
/// as long as the decimal separator is one byte.
struct [[maybe_unused]] PlainLocale {};
#else
/// Gives this thread the C locale, for a library that reads numbers with strtod.
class PlainLocale {
 public:
  PlainLocale() : plain_(newlocale(LC_ALL_MASK, "C", nullptr)) {
    if (plain_ == nullptr) throw std::bad_alloc();
    hosts_ = uselocale(plain_);
  }
  PlainLocale(const PlainLocale&) = delete;
  PlainLocale& operator=(const PlainLocale&) = delete;
  ~PlainLocale() {
    uselocale(hosts_);
    freelocale(plain_);
  }

 private:
  locale_t plain_;
  locale_t hosts_;
};
#endif

}  // namespace dv
