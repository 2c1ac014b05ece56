// The addon's exports. lib/addon/native.ts has their signatures.
#ifndef MLDSA_ADDON_FUNCTIONS_H
#define MLDSA_ADDON_FUNCTIONS_H

#include "node_api_config.h"

namespace mldsa {

Napi::Value GenerateKey(const Napi::CallbackInfo &info);
Napi::Value ImportKey(const Napi::CallbackInfo &info);
Napi::Value ExportSeed(const Napi::CallbackInfo &info);
Napi::Value ExportExpanded(const Napi::CallbackInfo &info);
Napi::Value DestroyKey(const Napi::CallbackInfo &info);
Napi::Value WipeTraces(const Napi::CallbackInfo &info);

Napi::Value KeepPublicKey(const Napi::CallbackInfo &info);

Napi::Value Sign(const Napi::CallbackInfo &info);
Napi::Value Verify(const Napi::CallbackInfo &info);

Napi::Value HoldSign(const Napi::CallbackInfo &info);
Napi::Value HoldVerify(const Napi::CallbackInfo &info);
Napi::Value HoldAbsorb(const Napi::CallbackInfo &info);
Napi::Value Drop(const Napi::CallbackInfo &info);
Napi::Value RunNow(const Napi::CallbackInfo &info);
Napi::Value RunOnPool(const Napi::CallbackInfo &info);
Napi::Value NextTurn(const Napi::CallbackInfo &info);

Napi::Value BeginMu(const Napi::CallbackInfo &info);
Napi::Value OpenSlicer(const Napi::CallbackInfo &info);
Napi::Value AppendToSlice(const Napi::CallbackInfo &info);
Napi::Value CloseSlicer(const Napi::CallbackInfo &info);
Napi::Value FinishMu(const Napi::CallbackInfo &info);

}  // namespace mldsa

#endif
