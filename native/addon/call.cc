#include "call.h"

#include "instance.h"

namespace mldsa {
namespace {

bool ReadTypedArray(napi_env env, napi_value value, napi_typedarray_type expected, void **data,
                    size_t *length) {
  // Node leaves the type unset for a kind of array that Node-API has no name for.
  napi_typedarray_type type = napi_float64_array;
  return napi_get_typedarray_info(env, value, &type, length, data, nullptr, nullptr) == napi_ok &&
         type == expected;
}

}  // namespace

Call::Call(const Napi::CallbackInfo &info)
    : info_(info), instance_(*static_cast<Instance *>(info.Data())), backend_(instance_.backend) {
  Require(backend_ != nullptr, "no back end has passed its self-test");
}

bool Call::Require(bool condition, const char *message) {
  if (ok_ && !condition) napi_throw_type_error(env(), nullptr, message);
  return ok_ &= condition;
}

bool Call::RequireMemory(bool allocated) {
  if (ok_ && !allocated) ThrowOutOfMemory(env());
  return ok_ &= allocated;
}

bool Call::RequireRandom(bool drawn) {
  if (ok_ && !drawn) napi_throw_error(env(), nullptr, "the system's random generator failed");
  return ok_ &= drawn;
}

bool Call::IsUndefined(size_t index) const {
  napi_valuetype type = napi_null;
  return napi_typeof(env(), Argument(index), &type) == napi_ok && type == napi_undefined;
}

mldsa_span Call::Bytes(size_t index) {
  void *data = nullptr;
  size_t length = 0;
  const bool read = ok_ && ReadTypedArray(env(), Argument(index), napi_uint8_array, &data, &length);
  // An empty or detached array may have no address at all.
  static const uint8_t nothing = 0;
  if (!Require(read, "expected a Uint8Array") || data == nullptr) return {&nothing, 0};
  return {static_cast<const uint8_t *>(data), length};
}

const uint8_t *Call::Bytes(size_t index, size_t length) {
  const mldsa_span bytes = Bytes(index);
  Require(bytes.length == length, "a Uint8Array has the wrong length");
  return bytes.data;
}

Numbers Call::NumberList(size_t index) {
  void *data = nullptr;
  size_t count = 0;
  const bool read = ok_ && ReadTypedArray(env(), Argument(index), napi_uint32_array, &data, &count);
  if (!Require(read && data != nullptr && count > 0, "expected a Uint32Array with elements"))
    return {};
  return {static_cast<const uint32_t *>(data), count};
}

uint64_t Call::Index(size_t index, uint64_t count, const char *message) {
  uint64_t value = 0;
  Require(ok_ && ReadIndex(env(), Argument(index), count, &value), message);
  return value;
}

const mldsa_params *Call::Params(size_t index) {
  return &mldsa_sets[Index(index, MLDSA_SET_COUNT, "expected the number of a parameter set")];
}

mldsa_form Call::Form(size_t index) {
  return static_cast<mldsa_form>(Index(index, MLDSA_FORM_COUNT, "expected the number of a form"));
}

mldsa_message Call::Message(size_t index) {
  return {Form(index), Bytes(index + 1), Bytes(index + 2)};
}

void Call::Rnd(size_t index, uint8_t rnd[MLDSA_SEED_BYTES]) {
  if (IsUndefined(index)) {
    RequireRandom(ok_ && instance_.rnd.Take(rnd));
    return;
  }
  const uint8_t *given = Bytes(index, MLDSA_SEED_BYTES);
  if (ok_) CopySecret(rnd, given, MLDSA_SEED_BYTES);
}

Napi::Value Call::Return(napi_value value) {
  RequireMemory(value != nullptr);
  return {env(), value};
}

Napi::Value Call::ReturnNumber(uint64_t number) { return Return(NewNumber(env(), number)); }

Napi::Value Call::Return(const void *bytes, size_t length) {
  return Return(NewBuffer(env(), bytes, length));
}

void ThrowOutOfMemory(napi_env env) { napi_throw_range_error(env, nullptr, "out of memory"); }

bool ReadIndex(napi_env env, napi_value value, uint64_t count, uint64_t *index) {
  double number = -1;
  const bool in_range = napi_get_value_double(env, value, &number) == napi_ok && number >= 0 &&
                        number < static_cast<double>(count);
  if (!in_range || static_cast<double>(static_cast<int64_t>(number)) != number) return false;
  *index = static_cast<int64_t>(number);
  return true;
}

napi_value NewNumber(napi_env env, uint64_t number) {
  napi_value value = nullptr;
  return napi_create_int64(env, static_cast<int64_t>(number), &value) == napi_ok ? value : nullptr;
}

napi_value NewBuffer(napi_env env, const void *bytes, size_t length) {
  napi_value value = nullptr;
  return napi_create_buffer_copy(env, length, bytes, nullptr, &value) == napi_ok ? value : nullptr;
}

}  // namespace mldsa
