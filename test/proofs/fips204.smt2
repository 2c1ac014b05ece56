; FIPS 204's definitions, on signed integers of 32 bits. No value here comes near that width.
(set-logic QF_BV)
(define-sort Z () (_ BitVec 32))
(define-fun zero () Z (_ bv0 32))
(define-fun one () Z (_ bv1 32))
(define-fun q () Z (_ bv8380417 32))

; Section 2.3: m mod q for m in (-q, 2q), and m mod± alpha for m in [0, q).
(define-fun ModQ ((m Z)) Z (ite (bvslt m zero) (bvadd m q) (ite (bvslt m q) m (bvsub m q))))
(define-fun Centred ((m Z) (alpha Z)) Z
  (let ((r (bvurem m alpha))) (ite (bvule r (bvlshr alpha one)) r (bvsub r alpha))))

; Section 2.3: the infinity norm, |w mod± q|, for w in (-q, q).
(define-fun Norm ((w Z)) Z
  (let ((r (ModQ w))) (ite (bvule r (bvlshr q one)) r (bvsub q r))))

; Algorithm 35, for r in [0, q).
(define-fun Power2RoundLow ((r Z)) Z (Centred r (_ bv8192 32)))
(define-fun Power2RoundHigh ((r Z)) Z (bvudiv (bvsub r (Power2RoundLow r)) (_ bv8192 32)))

; Algorithms 36 to 38, for r in [0, q), with alpha = 2 * gamma2.
(define-fun Wraps ((r Z) (alpha Z)) Bool (= (bvsub r (Centred r alpha)) (bvsub q one)))
(define-fun HighBits ((r Z) (alpha Z)) Z
  (ite (Wraps r alpha) zero (bvudiv (bvsub r (Centred r alpha)) alpha)))
(define-fun LowBits ((r Z) (alpha Z)) Z
  (ite (Wraps r alpha) (bvsub (Centred r alpha) one) (Centred r alpha)))
