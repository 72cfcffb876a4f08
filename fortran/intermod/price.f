      SUBROUTINE PRICE(M, N, SLOT, FIRST, NWIDE, LEVEL, W, DIFS, SUMS,
     $                 HALF, COST)
C
C     What one more carrier would cost in each of NWIDE adjacent slots:
C     the sum of squares of all carriers' weights above LEVEL. This is
C     the search's inner loop; it reads every table at unit stride.
C
C     M       in   number of slots
C     N       in   number of carriers already placed
C     SLOT    in   their slots, from 0
C     FIRST   in   the first slot to price
C     NWIDE   in   how many slots to price
C     LEVEL   in   the weight under which a carrier costs nothing
C     W, DIFS, SUMS, HALF   in   the tables, as TOGGLE describes them
C     COST    out  the cost, for each slot priced
C
      INTEGER M, N, SLOT(*), FIRST, NWIDE
      REAL LEVEL, W(0:M-1), DIFS(-M:M), SUMS(0:2*M), HALF(-M:M,0:1),
     $     COST(0:M-1)
C
      INTEGER I, J, K, Q, X
      REAL BASE, OVER
C
      DO 10 Q = FIRST, FIRST + NWIDE - 1
         COST(Q) = MAX(W(Q) + SUMS(2*Q) - LEVEL, 0.0)**2
   10 CONTINUE
C
      DO 30 I = 1, N
         X = SLOT(I)
         BASE = W(X) - LEVEL
C        HALF(Q-K,J) says whether slot 2Q-X holds a carrier.
         K = (X + 1)/2
         J = MOD(X, 2)
         DO 20 Q = FIRST, FIRST + NWIDE - 1
            OVER = BASE + DIFS(Q-X) + SUMS(Q+X) + HALF(Q-K,J)
            COST(Q) = COST(Q) + MAX(OVER, 0.0)**2
   20    CONTINUE
   30 CONTINUE
      END
