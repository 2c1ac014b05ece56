// The requests that wait, and the jobs that run them. lib/async/queue.ts decides which run
// together.
#include "functions.h"
#include "instance.h"
#include "job.h"
extern "C" {
#include "../core/message.h"
}

namespace mldsa {
namespace {

size_t Larger(size_t a, size_t b) { return a > b ? a : b; }

bool CopyInputs(Request &request) {
  mldsa_span *const spans[] = {&request.message.context, &request.message.body, &request.signature,
                               &request.encoded_key};
  size_t total = 0;
  for (const mldsa_span *span : spans) total += span->length;
  if (!request.copies.Allocate(total)) return false;
  uint8_t *next = request.copies.data();
  for (mldsa_span *span : spans) {
    if (span->length > 0) mldsa_copy(next, span->data, span->length);
    span->data = next;
    next += span->length;
  }
  return true;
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

  // At most kMaxJobRequests times.
  bool Take(Call &call, uint32_t ticket) {
    Request *request = call.ok() ? call.instance().waiting.Remove(ticket) : nullptr;
    if (call.Require(request != nullptr, "expected a ticket")) requests_[count_++] = request;
    return call.ok();
  }

  bool Allocate(const mldsa_backend *b) {
    size_t signing = 0, encoded_keys = 0, largest_key = 0;
    for (size_t i = 0; i < count_; i++) {
      if (requests_[i]->signing_key != nullptr) signing++;
      if (requests_[i]->encoded_key.length == 0) continue;
      encoded_keys++;
      largest_key = Larger(largest_key, mldsa_verifying_key_size(requests_[i]->params));
    }
    if (!work_.Allocate(Larger(signing == 0 ? 0 : mldsa_sign_work_size(b, signing),
                               mldsa_verify_work_size(b, count_ - signing))) ||
        !expansions_.Allocate(mldsa_min(encoded_keys, b->lanes) * largest_key) ||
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

  void Run(const mldsa_backend *b) {
    SignAll(b, requests_, count_, work_.As<mldsa_sign_work>());
    VerifyAll(b, requests_, count_, work_.As<mldsa_verify_work>(), expansions_.data());
  }

  size_t count() const { return count_; }

  // A signature or a status. Null on failure.
  napi_value Outcome(napi_env env, size_t index) const {
    const Request &request = *requests_[index];
    return request.out != nullptr && request.status == MLDSA_OK
               ? NewBuffer(env, request.out, mldsa_signature_bytes(request.params))
               : NewNumber(env, request.status);
  }

 private:
  Request *requests_[kMaxJobRequests] = {};
  size_t count_ = 0;
  Memory work_, expansions_, signatures_;
};

class GroupJob : public Job {
 public:
  explicit GroupJob(const Call &call) : Job(call) {}

 private:
  bool Prepare(Call &call) override {
    const Numbers tickets = call.NumberList(0);
    call.Require(tickets.count <= kMaxJobRequests, "too many tickets for one job");
    for (size_t i = 0; call.ok() && i < tickets.count; i++) group_.Take(call, tickets.data[i]);
    return call.ok() && call.RequireMemory(group_.Allocate(backend()));
  }

  void Execute() override { group_.Run(backend()); }

  napi_value Result(napi_env env) override {
    napi_value outcomes = nullptr;
    if (napi_create_array_with_length(env, group_.count(), &outcomes) != napi_ok) return nullptr;
    for (uint32_t i = 0; i < group_.count(); i++) {
      napi_value outcome = group_.Outcome(env, i);
      if (outcome == nullptr || napi_set_element(env, outcomes, i, outcome) != napi_ok)
        return nullptr;
    }
    return outcomes;
  }

  Group group_;
};

}  // namespace

Napi::Value Hold(Call &call, Request *request) {
  // A message that the core refuses is not copied, and stays out of its neighbours' list.
  const mldsa_status status =
      call.ok() ? mldsa_check_message(request->params, &request->message) : MLDSA_OK;
  if (status != MLDSA_OK) {
    request->status = status;
    request->done = true;
  }
  uint32_t ticket = 0;
  if (call.ok() && call.RequireMemory((request->done || CopyInputs(*request)) &&
                                      call.instance().waiting.Add(request, &ticket))) {
    return call.ReturnNumber(ticket);
  }
  delete request;
  return {};
}

Napi::Value Drop(const Napi::CallbackInfo &info) {
  Call call(info);
  Group().Take(call, call.Ticket(0));
  return {};
}

Napi::Value RunNow(const Napi::CallbackInfo &info) {
  Call call(info);
  Group group;
  if (!group.Take(call, call.Ticket(0)) || !call.RequireMemory(group.Allocate(call.backend())))
    return {};
  group.Run(call.backend());
  return call.Return(group.Outcome(call.env(), 0));
}

Napi::Value RunOnPool(const Napi::CallbackInfo &info) { return Job::Start<GroupJob>(info); }

}  // namespace mldsa
