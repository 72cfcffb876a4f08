      SUBROUTINE TRADE(ET, GTT, FU, FD, ETAU, ETAD, TOUT, DMAX, TMIN,
     $                 KL, ROWS)
C
C     The search for stations. Power rises from -9.5 to 11 dBW in 42
C     steps; the EIRP then fixes the dish, and the G/T fixes the noise.
C     Stations with too large a dish or too cold a receiver drop out.
C
C     ET      in   EIRP of one channel, W
C     GTT     in   G/T of the station, 1/K
C     FU      in   uplink frequency, Hz
C     FD      in   downlink frequency, Hz
C     ETAU    in   efficiency of the dish when it transmits
C     ETAD    in   efficiency of the dish when it receives
C     TOUT    in   noise from outside the low-noise amplifier, K
C     DMAX    in   largest dish kept, m
C     TMIN    in   lowest system noise temperature kept, K
C     KL      out  number of stations kept
C     ROWS    out  one station in each of the first KL columns:
C                  1 power, W           2 its cost
C                  3 dish diameter, m   4 its cost
C                  5 LNA noise, K       6 its cost
C                  7, 8, 9 cost of the station with 1, 4, 8 channels
C                  Costs are in thousands of 1978 US dollars.
C
      INTEGER KL
      DOUBLE PRECISION ET, GTT, FU, FD, ETAU, ETAD, TOUT, DMAX, TMIN
      DOUBLE PRECISION ROWS(9,42)
C
      DOUBLE PRECISION PI4
      PARAMETER (PI4 = 12.56637D0)
      DOUBLE PRECISION C4, C8, CD, CP, CT, CTOT, D, P, PL, T, WLD, WLU
      INTEGER M
      DOUBLE PRECISION FAT
      EXTERNAL COSTS, FAT
C
      WLU = 3.0D8/FU
      WLD = 3.0D8/FD
      KL = 0
      DO 10 M = 1, 42
         PL = M/2.0D0 - 10.0D0
         P = FAT(PL)
         D = SQRT(ET/(P*ETAU))*4.0D0*WLU/PI4
         T = (D*3.14159D0/WLD)**2*ETAD/GTT
         IF (D .LE. DMAX .AND. T .GE. TMIN) THEN
            CALL COSTS(P, D, T, CP, CD, CT, CTOT, C4, C8)
            KL = KL + 1
            ROWS(1,KL) = P
            ROWS(2,KL) = CP
            ROWS(3,KL) = D
            ROWS(4,KL) = CD
            ROWS(5,KL) = T - TOUT
            ROWS(6,KL) = CT
            ROWS(7,KL) = CTOT
            ROWS(8,KL) = C4
            ROWS(9,KL) = C8
         END IF
   10 CONTINUE
      END
