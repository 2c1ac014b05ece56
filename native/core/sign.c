// ML-DSA.Sign_internal: FIPS 204, algorithm 7, whose lines the comments name. Lines 1 to 5 were
// done when the key was expanded. attempt.c has the arithmetic, and schedule.h says which attempts
// share a round. Each signature is the one that the algorithm gives for its message alone.
#include "encoding.h"
#include "expanded_key.h"
#include "guard.h"
#include "message.h"
#include "schedule.h"

static MLDSA_NOINLINE void derive_seeds(mldsa_lanes *lanes, mldsa_task *tasks, size_t count) {
  // Line 6: mu = H(tr || M').
  mldsa_mu mus[MLDSA_LANES_MAX];
  size_t finished = 0;
  for (size_t i = 0; i < count; i++) {
    const mldsa_sign_request *request = tasks[i].request;
    mldsa_start_mu(lanes, request->params, &mus[i], request->key->tr, &request->message, &finished);
  }
  mldsa_wait(lanes, &finished, count);

  // Line 7: rho'' = H(K || rnd || mu).
  uint8_t key_and_rnd[MLDSA_LANES_MAX][2 * MLDSA_SEED_BYTES];
  for (size_t i = 0; i < count; i++) {
    const mldsa_sign_request *request = tasks[i].request;
    const mldsa_params *p = request->params;
    const size_t lane =
        mldsa_claim_lane_for_bytes(lanes, tasks[i].rho_double_prime, p->mu_bytes, &finished);
    mldsa_copy(tasks[i].mu, mus[i].bytes, p->mu_bytes);
    mldsa_copy(key_and_rnd[i], request->key->key, MLDSA_SEED_BYTES);
    mldsa_copy(key_and_rnd[i] + MLDSA_SEED_BYTES, request->rnd, MLDSA_SEED_BYTES);
    mldsa_start_hash(lanes, lane, (mldsa_span){key_and_rnd[i], MLDSA_SEED_BYTES + p->rnd_bytes},
                     (mldsa_span){tasks[i].mu, p->mu_bytes});
  }
  mldsa_wait(lanes, &finished, 2 * count);
}

static void derive_challenges(mldsa_lanes *lanes, mldsa_attempt *round, size_t count) {
  // Line 15: c-tilde = H(mu || w1Encode(w1)).
  size_t finished = 0;
  for (mldsa_attempt *attempt = round; attempt < round + count; attempt++) {
    const mldsa_params *p = attempt->params;
    const size_t lane =
        mldsa_claim_lane_for_bytes(lanes, attempt->c_tilde.bytes, p->c_tilde_bytes, &finished);
    mldsa_start_hash(lanes, lane, (mldsa_span){attempt->signer->task.mu, p->mu_bytes},
                     (mldsa_span){attempt->w1, mldsa_w1(p, p->k).offset});
  }
  mldsa_wait(lanes, &finished, count);

  // Line 16: c = SampleInBall(c-tilde).
  for (mldsa_attempt *attempt = round; attempt < round + count; attempt++) {
    const mldsa_params *p = attempt->params;
    mldsa_declassify(MLDSA_LEAK_CHALLENGE, &attempt->c_tilde, p->c_tilde_bytes);
    mldsa_start_sample_in_ball_vartime(lanes, p, &attempt->c, attempt->c_tilde.bytes, &finished);
  }
  mldsa_wait(lanes, &finished, 2 * count);
}

static MLDSA_NOINLINE mldsa_status sign_all(const mldsa_backend *b,
                                            const mldsa_sign_request *requests, size_t count,
                                            mldsa_sign_work *work) {
  mldsa_schedule schedule;
  mldsa_begin_schedule(&schedule, b, requests, count, work);
  for (size_t signed_count = 0; signed_count < count;) {  // line 10
    while (mldsa_admit_requests(&schedule)) {
      derive_seeds(&schedule.lanes, schedule.waiting, schedule.waiting_count);  // lines 6 and 7
    }

    size_t opened = 0;
    while (mldsa_open_attempt(&schedule, &work->round[opened])) {  // line 11
      mldsa_commit(b, &work->round[opened++], &work->scratch);     // lines 12 and 13
    }
    derive_challenges(&schedule.lanes, work->round, opened);  // lines 15 and 16

    for (mldsa_attempt *attempt = work->round; attempt < work->round + opened; attempt++) {
      if (mldsa_is_overtaken(attempt)) continue;
      if (mldsa_respond(b, attempt, &work->scratch)) {  // lines 18 to 29
        uint8_t *signature = attempt->signer->task.request->signature;
        mldsa_release(b, signature, attempt, &work->scratch);  // line 33
        mldsa_accept_attempt(&schedule, attempt);
        signed_count++;
      } else if (!mldsa_reject_attempt(&schedule, attempt)) {  // line 31
        return MLDSA_SIGNING_FAILED;
      }
    }
  }
  return MLDSA_OK;
}

mldsa_status mldsa_sign(const mldsa_backend *b, const mldsa_sign_request *requests, size_t count,
                        mldsa_sign_work *work) {
  for (size_t i = 0; i < count; i++) {
    const mldsa_status status = mldsa_check_message(requests[i].params, &requests[i].message);
    if (status != MLDSA_OK) return status;
  }
  const mldsa_guard guard = mldsa_begin_secret_work();
  const mldsa_status status = sign_all(b, requests, count, work);
  mldsa_end_secret_work(guard);
  mldsa_wipe(work, mldsa_used_work_size(b, count));
  return status;
}
