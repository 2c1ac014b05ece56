// The requests that wait, and the jobs that run them. lib/async/queue.ts decides which run
// together.
#include "functions.h"
#include "instance.h"
#include "job.h"

namespace mldsa {
namespace {

bool CopyInputs(Request &request, Shared<Block> &open) {
  mldsa_span *const spans[] = {&request.message.context, &request.message.body, &request.signature,
                               &request.encoded_key};
  size_t total = 0;
  for (const mldsa_span *span : spans) total += span->length;
  if (open.get() != nullptr && total <= Block::kBytes - open.get()->used) {
    request.copies.Reset(open.get());
  } else {
    // A long message has a block to itself, so that little of a shared one is ever left unused.
    const bool is_shared = total <= Block::kBytes / 8;
    auto *block = new Block;
    request.copies.Reset(block);
    if (block == nullptr || !block->memory.Allocate(is_shared ? Block::kBytes : total))
      return false;
    if (is_shared) open.Reset(block);
  }
  Block &block = *request.copies.get();
  uint8_t *next = block.memory.data() + block.used;
  block.used += total;
  for (mldsa_span *span : spans) {
    if (span->length > 0) mldsa_copy(next, span->data, span->length);
    span->data = next;
    next += span->length;
  }
  return true;
}

size_t OutputBytes(const Request &request) {
  return request.state.length > 0 ? request.state.length : mldsa_signature_bytes(request.params);
}

// Requests that run together, and their work space.
class Group {
 public:
  Group() = default;
  Group(const Group &) = delete;
  Group &operator=(const Group &) = delete;
  ~Group() {
    for (size_t i = 0; i < count_; i++) delete requests_[i];
  }

  bool Prepare(Call &call) {
    const Numbers tickets = call.NumberList(0);
    call.Require(tickets.count <= kMaxJobRequests, "too many tickets for one job");
    for (size_t i = 0; call.ok() && i < tickets.count; i++) {
      Request *request = call.instance().waiting.Remove(tickets.data[i]);
      if (call.Require(request != nullptr, "expected a ticket")) requests_[count_++] = request;
    }
    return call.ok() && call.RequireMemory(Allocate(call.backend()));
  }

  void Run(const mldsa_backend *b) {
    AbsorbAll(b, requests_, count_, slices_.As<mldsa_slice>());
    SignAll(b, requests_, count_, work_.As<mldsa_sign_work>(), sign_list_.As<mldsa_sign_request>());
    VerifyAll(b, requests_, count_, work_.As<mldsa_verify_work>(), expansions_.data());
  }

  // A signature, a state or a status for each request. Null on failure.
  napi_value Results(napi_env env) const {
    napi_value results = nullptr;
    if (napi_create_array_with_length(env, count_, &results) != napi_ok) return nullptr;
    for (uint32_t i = 0; i < count_; i++) {
      const Request &request = *requests_[i];
      napi_value result = request.out != nullptr && request.status == MLDSA_OK
                              ? NewBuffer(env, request.out, OutputBytes(request))
                              : NewNumber(env, request.status);
      if (result == nullptr || napi_set_element(env, results, i, result) != napi_ok) return nullptr;
    }
    return results;
  }

 private:
  bool Allocate(const mldsa_backend *b) {
    size_t signing = 0, slices = 0, encoded_keys = 0, largest_key = 0;
    for (size_t i = 0; i < count_; i++) {
      if (requests_[i]->signing_key != nullptr) signing++;
      if (requests_[i]->state.length > 0) slices++;
      if (requests_[i]->encoded_key.length == 0) continue;
      encoded_keys++;
      largest_key = mldsa_max(largest_key, mldsa_verifying_key_size(requests_[i]->params));
    }
    if (!work_.Allocate(mldsa_max(signing == 0 ? 0 : mldsa_sign_work_size(b, signing),
                                  mldsa_verify_work_size(b, count_ - signing - slices))) ||
        !expansions_.Allocate(mldsa_min(encoded_keys, b->lanes) * largest_key) ||
        !sign_list_.Allocate(signing * sizeof(mldsa_sign_request)) ||
        !slices_.Allocate(slices * sizeof(mldsa_slice)) ||
        !signatures_.Allocate(signing * MLDSA_SIGNATURE_MAX)) {
      return false;
    }
    uint8_t *next = signatures_.data();
    for (size_t i = 0; i < count_; i++) {
      if (requests_[i]->signing_key == nullptr) continue;
      requests_[i]->out = next;
      next += mldsa_signature_bytes(requests_[i]->params);
    }
    return true;
  }

  Request *requests_[kMaxJobRequests] = {};
  size_t count_ = 0;
  Memory work_, expansions_, sign_list_, slices_, signatures_;
};

class GroupJob : public Job {
 public:
  explicit GroupJob(const Call &call) : Job(call) {}

 private:
  bool Prepare(Call &call) override { return group_.Prepare(call); }
  void Execute() override { group_.Run(backend()); }
  napi_value Result(napi_env env) override { return group_.Results(env); }

  Group group_;
};

// Does nothing, but comes back through the event loop.
class EmptyJob : public Job {
 public:
  explicit EmptyJob(const Call &call) : Job(call) {}

 private:
  bool Prepare(Call &) override { return true; }
  void Execute() override {}
  napi_value Result(napi_env env) override { return NewNumber(env, 0); }
};

}  // namespace

Napi::Value Hold(Call &call, Request *request) {
  // A message that the core refuses is not copied, and stays out of its neighbours' list.
  const mldsa_status status = call.ok() && request->params != nullptr
                                  ? mldsa_check_message(request->params, &request->message)
                                  : MLDSA_OK;
  if (status != MLDSA_OK) {
    request->status = status;
    request->done = true;
  }
  const bool needs_copies = !request->done && request->copies.get() == nullptr;
  uint32_t ticket = 0;
  if (call.ok() &&
      call.RequireMemory((!needs_copies || CopyInputs(*request, call.instance().block)) &&
                         call.instance().waiting.Add(request, &ticket))) {
    return call.ReturnNumber(ticket);
  }
  delete request;
  return {};
}

Napi::Value Drop(const Napi::CallbackInfo &info) {
  Call call(info);
  uint64_t ticket = 0;
  const bool read = call.ok() && ReadIndex(call.env(), call.Argument(0), UINT32_MAX, &ticket);
  const Request *request =
      read ? call.instance().waiting.Remove(static_cast<uint32_t>(ticket)) : nullptr;
  call.Require(request != nullptr, "expected a ticket");
  delete request;
  return {};
}

Napi::Value RunNow(const Napi::CallbackInfo &info) {
  Call call(info);
  Group group;
  if (!group.Prepare(call)) return {};
  group.Run(call.backend());
  return call.Return(group.Results(call.env()));
}

Napi::Value RunOnPool(const Napi::CallbackInfo &info) { return Job::Start<GroupJob>(info); }

Napi::Value NextTurn(const Napi::CallbackInfo &info) { return Job::Start<EmptyJob>(info); }

}  // namespace mldsa
