#ifndef MLDSA_ADDON_SHARED_H
#define MLDSA_ADDON_SHARED_H

#include <cstddef>

namespace mldsa {

// One of the owners of a T, which the last of them deletes. T has a member `owners` that starts at
// zero. Owners come and go only on the JavaScript thread.
template <typename T>
class Shared {
 public:
  Shared() = default;
  Shared(const Shared &) = delete;
  Shared &operator=(const Shared &) = delete;
  ~Shared() { Reset(nullptr); }

  void Reset(T *object) {
    if (object != nullptr) object->owners++;
    if (object_ != nullptr && --object_->owners == 0) delete object_;
    object_ = object;
  }

  bool IsShared() const { return object_ != nullptr && object_->owners > 1; }
  T *get() const { return object_; }

 private:
  T *object_ = nullptr;
};

}  // namespace mldsa

#endif
