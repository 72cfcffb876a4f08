      SUBROUTINE TOGGLE(M, N, SLOT, P, S, W, DIFS, SUMS, HALF)
C
C     Puts a carrier into slot P, or takes it out, and brings the tables
C     up to date in O(M). Slots count from 0. The tables hold whole
C     numbers, in REAL so that the search's loops vectorise.
C
C     M       in     number of slots
C     N       in     number of other carriers
C     SLOT    in     their slots
C     P       in     the slot
C     S       in     1 to put the carrier in, -1 to take it out
C     W       inout  weight of the products that fall on each slot
C     DIFS    inout  4 for each ordered pair of carriers, by B - A
C     SUMS    inout  4 for each pair by A + B, and 1 for each 2A
C     HALF    inout  1 at (K,J) if slot 2K+J holds a carrier, else 0
C
      INTEGER M, N, SLOT(*), P
      REAL S, W(0:M-1), DIFS(-M:M), SUMS(0:2*M), HALF(-M:M,0:1)
C
      INTEGER I, X
C
C     W must change by the other carriers' tables alone, so it changes
C     before they gain this carrier, or after they lose it.
      IF (S .GT. 0.0) THEN
         DO 10 X = 0, M - 1
            W(X) = W(X) + DIFS(X-P) + SUMS(X+P)
   10    CONTINUE
      END IF
C
      DO 20 I = 1, N
         X = SLOT(I)
         DIFS(X-P) = DIFS(X-P) + 4.0*S
         DIFS(P-X) = DIFS(P-X) + 4.0*S
         SUMS(P+X) = SUMS(P+X) + 4.0*S
         X = 2*P - X
         IF (X .GE. 0 .AND. X .LT. M) W(X) = W(X) + S
   20 CONTINUE
      SUMS(2*P) = SUMS(2*P) + S
      HALF(P/2,MOD(P,2)) = MAX(S, 0.0)
C
      IF (S .LT. 0.0) THEN
         DO 30 X = 0, M - 1
            W(X) = W(X) - DIFS(X-P) - SUMS(X+P)
   30    CONTINUE
      END IF
      END
