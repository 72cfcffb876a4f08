      SUBROUTINE ANNEAL(M, N, NSTEP, NNOISE, SLOT, NPIN, BARRED, NWIDE,
     $                  LEVEL, DRAWS, NOISE, BEST, WORST,
     $                  W, DIFS, SUMS, HALF, COST, INFO)
C
C     One round of the frequency-plan search. Each step lifts a carrier
C     and sets it down where cost less noise is least, among NWIDE slots
C     around its own. With Gumbel noise that is a heat bath.
C
C     M       in     number of slots
C     N       in     number of carriers
C     NSTEP   in     number of steps
C     NNOISE  in     length of NOISE, at least NWIDE
C     SLOT    inout  each carrier's slot, from 0
C     NPIN    in     the first NPIN carriers never move
C     BARRED  in     1 for each slot that may not be used, else 0
C     NWIDE   in     slots priced in one step, at most M
C     LEVEL   in     the weight under which a carrier costs nothing
C     DRAWS   in     three non-negative random numbers for each step
C     NOISE   in     random numbers, scaled by the temperature
C     BEST    out    the plan of least worst weight met in this round
C     WORST   out    its worst weight
C     W, DIFS, SUMS, HALF, COST   scratch, for TOGGLE and PRICE
C     INFO    out    0, or -1 if the sizes do not fit together
C
      INTEGER M, N, NSTEP, NNOISE, SLOT(N), NPIN, BARRED(M), NWIDE,
     $        DRAWS(3,NSTEP), BEST(N), WORST, INFO
      REAL LEVEL, NOISE(NNOISE), W(0:M-1), DIFS(-M:M), SUMS(0:2*M),
     $     HALF(-M:M,0:1), COST(0:M-1)
Cf2py intent(in,out) SLOT
Cf2py intent(out) BEST, WORST, INFO
Cf2py intent(hide) W, DIFS, SUMS, HALF, COST
C
      INTEGER FIRST, I, K, P, Q, STEP
      REAL LEAST, TOP
      EXTERNAL PRICE, TOGGLE
C
      INFO = -1
      IF (NPIN .LT. 0 .OR. NPIN .GE. N .OR. N .GT. M) RETURN
      IF (NWIDE .LT. 1 .OR. NWIDE .GT. MIN(M, NNOISE)) RETURN
      INFO = 0
C
      DO 10 I = -M, M
         DIFS(I) = 0.0
         SUMS(I+M) = 0.0
         HALF(I,0) = 0.0
         HALF(I,1) = 0.0
         IF (I .GE. 0 .AND. I .LT. M) W(I) = 0.0
   10 CONTINUE
      DO 20 I = 1, N
         P = SLOT(I)
         CALL TOGGLE(M, I-1, SLOT, P, 1.0, W, DIFS, SUMS, HALF)
   20 CONTINUE
C
      WORST = 2147483647
      DO 60 STEP = 1, NSTEP
C        The carrier that moves goes to the end of the list.
         I = NPIN + 1 + MOD(DRAWS(1,STEP), N - NPIN)
         P = SLOT(I)
         SLOT(I) = SLOT(N)
         CALL TOGGLE(M, N-1, SLOT, P, -1.0, W, DIFS, SUMS, HALF)
C
         FIRST = MAX(0, MIN(P - MOD(DRAWS(2,STEP), NWIDE), M - NWIDE))
         CALL PRICE(M, N-1, SLOT, FIRST, NWIDE, LEVEL, W, DIFS, SUMS,
     $              HALF, COST)
         K = MOD(DRAWS(3,STEP), NNOISE - NWIDE + 1) + 1 - FIRST
         LEAST = 1.0E30
         DO 30 Q = FIRST, FIRST + NWIDE - 1
            IF (COST(Q) - NOISE(K+Q) .LT. LEAST) THEN
               IF (BARRED(Q+1) .EQ. 0 .AND.
     $             HALF(Q/2,MOD(Q,2)) .LT. 0.5) THEN
                  LEAST = COST(Q) - NOISE(K+Q)
                  P = Q
               END IF
            END IF
   30    CONTINUE
         CALL TOGGLE(M, N-1, SLOT, P, 1.0, W, DIFS, SUMS, HALF)
         SLOT(N) = P
C
         TOP = 0.0
         DO 40 I = 1, N
            TOP = MAX(TOP, W(SLOT(I)))
   40    CONTINUE
         IF (NINT(TOP) .LT. WORST) THEN
            WORST = NINT(TOP)
            DO 50 I = 1, N
               BEST(I) = SLOT(I)
   50       CONTINUE
         END IF
   60 CONTINUE
      END
