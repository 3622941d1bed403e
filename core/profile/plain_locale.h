#pragma once

#include <clocale>
#include <new>

namespace dv {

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

}  // namespace dv
