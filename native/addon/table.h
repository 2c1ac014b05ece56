#ifndef MLDSA_ADDON_TABLE_H
#define MLDSA_ADDON_TABLE_H

#include "memory.h"

namespace mldsa {

// Owns objects that JavaScript knows by number. That is far cheaper than a wrapper with a
// finalizer.
template <typename T>
class Table {
 public:
  Table() = default;
  Table(const Table &) = delete;
  Table &operator=(const Table &) = delete;
  ~Table() {
    for (uint32_t i = 0; i < size_; i++) delete entries_[i].object;
    free(entries_);
  }

  // False when out of memory, and the caller then still owns the object.
  [[nodiscard]] bool Add(T *object, uint32_t *number) {
    if (first_free_ == size_ && !Grow()) return false;
    *number = first_free_;
    // NOLINTNEXTLINE(clang-analyzer-core.uninitialized.Assign): Grow() sets every entry.
    first_free_ = entries_[*number].next_free;
    entries_[*number].object = object;
    return true;
  }

  // Null if there is none.
  T *Find(uint32_t number) const { return number < size_ ? entries_[number].object : nullptr; }

  // Hands the object to the caller. Null if there is none.
  T *Remove(uint32_t number) {
    T *object = Find(number);
    if (object == nullptr) return nullptr;
    entries_[number] = {nullptr, first_free_};
    first_free_ = number;
    return object;
  }

 private:
  struct Entry {
    T *object;
    uint32_t next_free;
  };

  bool Grow() {
    constexpr uint32_t kMaxSize = 1 << 27;
    const uint32_t size = size_ == 0 ? 64 : 2 * size_;
    auto *entries = size > kMaxSize ? nullptr : static_cast<Entry *>(malloc(size * sizeof(Entry)));
    if (entries == nullptr) return false;
    for (uint32_t i = 0; i < size; i++)
      entries[i] = i < size_ ? entries_[i] : Entry{nullptr, i + 1};
    free(entries_);
    entries_ = entries;
    size_ = size;
    return true;
  }

  Entry *entries_ = nullptr;
  uint32_t size_ = 0, first_free_ = 0;
};

}  // namespace mldsa

#endif
