type Name =
  'SyntaxError' | 'InvalidAccessError' | 'DataError' | 'NotSupportedError' | 'OperationError';

/** Web Crypto's kind of error. `cause` keeps the `MlDsaError` behind it, where there is one. */
export function refusal(name: Name, reason: string | Error): DOMException {
  if (typeof reason === 'string') return new DOMException(reason, name);
  const error = new DOMException(reason.message, name);
  return Object.defineProperty(error, 'cause', { value: reason, configurable: true });
}
