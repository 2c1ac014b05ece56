; The facts that the rules and the claims rest on. Each cites one by its name in [brackets].
; lemmas.mts requires that `given` can hold, and that it implies `claim`. m stands for a power of
; two, but any positive number will do.
(declare-const x Int) (declare-const y Int) (declare-const z Int) (declare-const m Int)
(declare-const lo Int) (declare-const hi Int) (declare-const lo2 Int) (declare-const hi2 Int)
(declare-const c Int) (declare-const d Int) (declare-const s Int) (declare-const t Int)
(define-fun min ((a Int) (b Int)) Int (ite (< a b) a b))
(define-fun max ((a Int) (b Int)) Int (ite (< a b) b a))
(define-fun between ((v Int) (a Int) (b Int)) Bool (<= (min a b) v (max a b)))
; f is floor(v / k).
(define-fun is-floor ((f Int) (v Int) (k Int)) Bool (and (<= (* f k) v) (< v (* (+ f 1) k))))

; [remainder] A floor leaves a remainder in [0, m).
(define-fun given () Bool (and (> m 0) (= s (div x m))))
(define-fun claim () Bool (and (is-floor s x m) (<= 0 (- x (* m s)) (- m 1))))

; [monotone] A floor lies between the floors of the bounds.
(define-fun given () Bool (and (> m 0) (<= x y) (is-floor s x m) (is-floor t y m)))
(define-fun claim () Bool (<= s t))

; [split] Multiples of m pass through a floor.
(define-fun given () Bool (and (> m 0) (is-floor s y m)))
(define-fun claim () Bool (is-floor (+ x s) (+ (* m x) y) m))

; [line] A function with the values c at lo and d at lo + 1.
(define-fun given () Bool (<= lo x (+ lo 1)))
(define-fun claim () Bool (= (ite (= x lo) c d) (+ (- c (* (- d c) lo)) (* (- d c) x))))

; [term] A multiple is bounded by those of the bounds, in an order that its sign gives.
(define-fun given () Bool (<= lo x hi))
(define-fun claim () Bool (<= (* c (ite (> c 0) lo hi)) (* c x) (* c (ite (> c 0) hi lo))))

; [product] A product is bounded by the four corners: first along x, then along y.
(define-fun given () Bool (and (<= lo x hi) (<= lo2 y hi2)))
(define-fun claim () Bool (and (between (* x y) (* lo y) (* hi y))
  (between (* lo y) (* lo lo2) (* lo hi2)) (between (* hi y) (* hi lo2) (* hi hi2))))

; [cases] Where the floor of x is s, x lies in one slab, and so does a multiple of x.
(define-fun given () Bool (and (> m 0) (is-floor s x m) (<= lo x hi)
  (= lo2 (max lo (* s m))) (= hi2 (min hi (- (* (+ s 1) m) 1)))))
(define-fun claim () Bool (and (<= lo2 x hi2) (between (* c x) (* c lo2) (* c hi2))))

; [unscale] Bounds on m x give bounds on x, rounded inwards.
(define-fun given () Bool (and (> m 0) (<= lo (* m x) hi) (is-floor s (- lo) m) (is-floor t hi m)))
(define-fun claim () Bool (<= (- s) x t))

; [bits] With s = floor(x / c) and t = floor(x / (c m)), s - m t is the digit of x between the two.
(define-fun given () Bool (and (> c 0) (> m 0) (is-floor s x c) (is-floor t s m)))
(define-fun claim () Bool (and (is-floor t x (* c m)) (<= 0 (- s (* m t)) (- m 1))))

; [window] Taking off the right multiple of m brings x into [lo, lo + m).
(define-fun given () Bool (and (> m 0) (is-floor s (- x lo) m)))
(define-fun claim () Bool (<= lo (- x (* m s)) (+ lo m (- 1))))

; [not] Each digit of -1 - x is the complement of that of x.
(define-fun given () Bool (and (> m 0) (is-floor s x m)))
(define-fun claim () Bool (and (is-floor (- (- 1) s) (- (- 1) x) m)
  (= (- (- (- 1) x) (* m (- (- 1) s))) (- m 1 (- x (* m s))))))

; [less] For two values in one window, the floor of their difference compares them.
(define-fun given () Bool (and (<= lo x) (< x (+ lo m)) (<= lo y) (< y (+ lo m))
  (is-floor s (- x y) m)))
(define-fun claim () Bool (= (- s) (ite (< x y) 1 0)))

; [umin] For signed x <= y in [-m, m), read as unsigned.
(define-fun unsigned ((v Int)) Int (ite (< v 0) (+ v (* 2 m)) v))
(define-fun given () Bool (and (<= (- m) x y) (< y m) (= c (- (ite (< x 0) 1 0) (ite (< y 0) 1 0)))))
(define-fun claim () Bool (and (<= 0 c 1)
  (= (min (unsigned x) (unsigned y)) (unsigned (+ x (* c (- y x)))))))

; [rotation] With X^256 = -1, X^x moves coefficient y to z, and negates it once for each time that it
; passes 256. Byte 512 - x + z is coefficient y, in the middle copy exactly when that count is odd.
(define-fun given () Bool (and (<= 0 x 511) (<= 0 y 255) (= z (mod (+ x y) 256))
  (= t (+ (- 512 x) z))))
(define-fun claim () Bool (and (<= 0 t 767) (= (mod t 256) y)
  (= (= (div t 256) 1) (= (mod (div (+ x y) 256) 2) 1))))

; [max] The greater of two values lies between the greater of their bounds.
(define-fun given () Bool (and (<= lo x hi) (<= lo2 y hi2)))
(define-fun claim () Bool (<= (max lo lo2) (max x y) (max hi hi2)))

; [words] Logic on words is arithmetic modulo 2, and a rotation passes through it.
(declare-const u (_ BitVec 64)) (declare-const v (_ BitVec 64))
(define-fun turn ((w (_ BitVec 64))) (_ BitVec 64) ((_ rotate_left 1) w))
(define-fun given () Bool true)
(define-fun claim () Bool (and
  (= (bvand (bvnot u) v) (bvxor (bvand v u) v))
  (= (bvor u v) (bvxor u v (bvand u v)))
  (= (turn (bvand u v)) (bvand (turn u) (turn v)))
  (= (turn (bvxor u v)) (bvxor (turn u) (turn v)))))
