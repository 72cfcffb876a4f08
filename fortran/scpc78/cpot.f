      DOUBLE PRECISION FUNCTION CPOT(P, N)
C
C     Cost of the transmitters for 2**N channels, in thousands of 1978
C     US dollars. One amplifier may carry 1, 2, 4 ... of the channels;
C     the cheapest grouping wins.
C
C     P       in   power of one channel, W
C     N       in   base-2 logarithm of the number of channels
C
      DOUBLE PRECISION P
      INTEGER N
C
      DOUBLE PRECISION C, X
      INTEGER J
      C(X) = 0.3D0 + 0.6D0*X + 0.1D0*X**2
C
      CPOT = C(P)*2**N
      DO 10 J = 1, N
         CPOT = MIN(CPOT, C(P*2**J)*2**(N-J))
   10 CONTINUE
      END
