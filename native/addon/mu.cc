// Incremental mu. The state is public, so it travels as bytes.
#include "functions.h"
#include "instance.h"

namespace mldsa {
namespace {

mldsa_shake ReadState(Call &call, size_t index) {
  mldsa_shake shake = {};
  const uint8_t *bytes = call.Bytes(index, sizeof shake);
  if (call.ok()) mldsa_copy(&shake, bytes, sizeof shake);
  call.Require(shake.position < MLDSA_SHAKE256_RATE, "expected the state of a hash");
  return shake;
}

// Null if an exception is pending.
Slicer *ReadSlicer(Call &call, size_t index, uint32_t *number) {
  uint64_t value = 0;
  const bool read = call.ok() && ReadIndex(call.env(), call.Argument(index), UINT32_MAX, &value);
  *number = static_cast<uint32_t>(value);
  Slicer *slicer = read ? call.instance().slicers.Find(*number) : nullptr;
  call.Require(slicer != nullptr, "expected a slicer");
  return slicer;
}

// Makes room for `length` more bytes. A block that must grow takes `capacity`, if that is enough.
bool Reserve(Shared<Block> &block, size_t length, size_t capacity) {
  const Block *old = block.get();
  const size_t used = old != nullptr ? old->used : sizeof(mldsa_shake);
  if (old != nullptr && length <= old->memory.size() - used) return true;
  Shared<Block> larger;
  larger.Reset(new Block);
  if (larger.get() == nullptr ||
      !larger.get()->memory.Allocate(mldsa_max(used + length, sizeof(mldsa_shake) + capacity))) {
    return false;
  }
  if (old != nullptr) mldsa_copy(larger.get()->memory.data(), old->memory.data(), used);
  larger.get()->used = used;
  block.Reset(larger.get());
  return true;
}

}  // namespace

Napi::Value BeginMu(const Napi::CallbackInfo &info) {
  Call call(info);
  const mldsa_params *p = call.Params(0);
  const PublicKey key = ReadPublicKey(call, p, 1);
  const mldsa_span context = call.Bytes(2);
  if (!call.ok()) return {};

  uint8_t hashed[MLDSA_HASH_MAX];
  if (key.encoding != nullptr) mldsa_hash_public_key(p, call.backend(), hashed, key.encoding);
  const uint8_t *tr =
      key.encoding != nullptr ? hashed : mldsa_verifying_key_tr(key.kept->expansion());
  mldsa_shake shake;
  const mldsa_status status = mldsa_mu_begin(p, call.backend(), &shake, tr, context);
  return status == MLDSA_OK ? call.Return(&shake, sizeof shake) : call.ReturnNumber(status);
}

Napi::Value OpenSlicer(const Napi::CallbackInfo &info) {
  Call call(info);
  if (!call.ok()) return {};
  auto *slicer = new Slicer;
  uint32_t number = 0;
  if (slicer != nullptr && call.instance().slicers.Add(slicer, &number))
    return call.ReturnNumber(number);
  delete slicer;
  return call.Return(nullptr);
}

Napi::Value AppendToSlice(const Napi::CallbackInfo &info) {
  Call call(info);
  uint32_t number = 0;
  Slicer *slicer = ReadSlicer(call, 0, &number);
  const mldsa_span bytes = call.Bytes(1);
  uint64_t capacity = 0;
  call.Require(call.ok() && ReadIndex(call.env(), call.Argument(2), 1 << 24, &capacity),
               "expected the size of a slice");
  if (slicer == nullptr || !call.ok()) return {};

  Shared<Block> &block = slicer->blocks[slicer->filling];
  if (!call.RequireMemory(Reserve(block, bytes.length, capacity))) return {};
  mldsa_copy(block.get()->memory.data() + block.get()->used, bytes.data, bytes.length);
  block.get()->used += bytes.length;
  return {};
}

Napi::Value HoldAbsorb(const Napi::CallbackInfo &info) {
  Call call(info);
  uint32_t number = 0;
  Slicer *slicer = ReadSlicer(call, 0, &number);
  const mldsa_shake shake = ReadState(call, 1);
  if (slicer == nullptr || !call.ok()) return {};

  Shared<Block> &full = slicer->blocks[slicer->filling];
  auto *request = Reserve(full, 0, 0) ? new Request : nullptr;
  if (request == nullptr) return call.Return(nullptr);
  uint8_t *bytes = full.get()->memory.data();
  mldsa_copy(bytes, &shake, sizeof shake);
  request->copies.Reset(full.get());
  request->state = {bytes, sizeof shake};
  request->message.body = {bytes + sizeof shake, full.get()->used - sizeof shake};

  Shared<Block> &next = slicer->blocks[slicer->filling ^= 1];
  if (next.IsShared()) next.Reset(nullptr);
  if (next.get() != nullptr) next.get()->used = sizeof shake;
  return Hold(call, request);
}

Napi::Value CloseSlicer(const Napi::CallbackInfo &info) {
  Call call(info);
  uint32_t number = 0;
  if (ReadSlicer(call, 0, &number) != nullptr) delete call.instance().slicers.Remove(number);
  return {};
}

void AbsorbAll(const mldsa_backend *b, Request *const *requests, size_t count, mldsa_slice *list) {
  size_t length = 0;
  for (size_t i = 0; i < count; i++) {
    Request *request = requests[i];
    if (request->state.length == 0) continue;
    mldsa_slice &slice = list[length++];
    mldsa_copy(&slice.shake, request->state.data, sizeof slice.shake);
    slice.input = request->message.body;
    request->out = reinterpret_cast<uint8_t *>(&slice.shake);
    request->status = MLDSA_OK;
    request->done = true;
  }
  if (length > 0) mldsa_absorb_slices(b, list, length);
}

Napi::Value FinishMu(const Napi::CallbackInfo &info) {
  Call call(info);
  mldsa_shake shake = ReadState(call, 0);
  const mldsa_span rest = call.Bytes(1);
  if (!call.ok()) return {};

  uint8_t mu[MLDSA_HASH_MAX];
  mldsa_shake_absorb(call.backend(), &shake, rest);
  mldsa_shake_finish(call.backend(), &shake, mu, sizeof mu);
  return call.Return(mu, sizeof mu);
}

}  // namespace mldsa
