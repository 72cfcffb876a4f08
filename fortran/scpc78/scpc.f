      SUBROUTINE SCPC(DAT, BOIL, BOOL, CNTL, RES, KL, ROWS, INFO)
C
C     Driver: one network at one back-off, from data to stations.
C
C     DAT     in   the data. A name that ends in L is in decibels.
C                  The satellite, as SATDAT sets it:
C                   1 FLSL   saturation flux, dBW/m**2
C                   2 ESL    saturation EIRP, dBW
C                   3 GTSL   G/T, dB/K
C                   4 GSUL   receive gain on this link, dB
C                   5 GSDL   transmit gain on this link, dB
C                   6 GSURL  receive gain at which FLSL holds, dB
C                   7 GSDRL  transmit gain at which ESL holds, dB
C                   8 BWS    transponder bandwidth, Hz
C                   9 DU     uplink distance, m
C                  10 DD     downlink distance, m
C                  11 DMED   mean distance of all stations, m
C                  12 FU     uplink frequency, Hz
C                  13 FD     downlink frequency, Hz
C                  14 FUR    reference uplink frequency, Hz
C                  15 FDR    reference downlink frequency, Hz (no
C                            equation of the report uses it)
C                  The system, as SYSDAT sets it:
C                  16 CNL    required C/N, dB
C                  17 PIMPL  implementation loss, dB
C                  18 TESTE  1 for FM, 0 for a digital system
C                  19 RTL    FM threshold loss, dB
C                  20 TMAXL  tone level for peak deviation, dBm0
C                  21 FM     highest audio frequency, Hz
C                  22 DVF    peak deviation, Hz
C                  23 FDG    harm of intermodulation to FM, ratio
C                  The network, as NETDAT sets it:
C                  24 NC     number of channels
C                  25 ATIV   fraction of them that are on
C                  26 B      noise bandwidth of one channel, Hz
C                  27 LUL    uplink loss, dB, negative
C                  28 LDL    downlink loss, dB, negative
C                  29 ETAU   dish efficiency, transmitting
C                  30 ETAD   dish efficiency, receiving
C                  31 TOUT   noise from outside the LNA, K
C                  32 DMAX   largest dish listed, m
C                  33 TMIN   lowest system noise listed, K
C     BOIL    in   input back-off, dB
C     BOOL    in   output back-off, dB
C     CNTL    in   total carrier to intermodulation, dB
C     RES     out  1 EIRP, dBW          2 uplink C/N, dB
C                  3 C/Ni, dB           4 downlink C/N, dB
C                  5 G/T, dB/K          6 FM noise, pW0p
C                  Entries that do not apply are 0.
C     KL      out  number of stations
C     ROWS    out  the stations, as TRADE describes them
C     INFO    out   0: the link closes
C                   1: no G/T closes it; RES(1) to RES(3) still hold
C                  -I: DAT(I) is out of range; -34, -35 and -36 stand
C                      for BOIL, BOOL and CNTL
C
      INTEGER KL, INFO
      DOUBLE PRECISION DAT(33), BOIL, BOOL, CNTL, RES(6), ROWS(9,42)
Cf2py intent(out) RES, KL, ROWS, INFO
C
      DOUBLE PRECISION CND, CNI, CNU, ET, GTT
      INTEGER I
      DOUBLE PRECISION FAT, PAR, RUIDO
      EXTERNAL BUDGET, CHKDAT, FAT, PAR, RUIDO, TRADE
C
      KL = 0
      DO 10 I = 1, 6
         RES(I) = 0.0D0
   10 CONTINUE
      CALL CHKDAT(DAT, BOIL, BOOL, CNTL, INFO)
      IF (INFO .NE. 0) RETURN
C
      CALL BUDGET(FAT(DAT(1)), FAT(DAT(2)), FAT(DAT(3)), FAT(DAT(4)),
     $            FAT(DAT(5)), FAT(DAT(6)), FAT(DAT(7)), DAT(8),
     $            DAT(9), DAT(10), DAT(11), DAT(12), DAT(13), DAT(14),
     $            NINT(DAT(24)), DAT(25), DAT(26),
     $            FAT(DAT(27)), FAT(DAT(28)),
     $            FAT(BOIL), FAT(BOOL), FAT(CNTL),
     $            FAT(DAT(16) + DAT(17)), ET, CNU, CNI, CND, GTT, INFO)
      RES(1) = PAR(ET)
      RES(2) = PAR(CNU)
      RES(3) = PAR(CNI)
      IF (INFO .NE. 0) RETURN
      RES(4) = PAR(CND)
      RES(5) = PAR(GTT)
C
      CALL TRADE(ET, GTT, DAT(12), DAT(13), DAT(29), DAT(30), DAT(31),
     $           DAT(32), DAT(33), KL, ROWS)
C
      IF (DAT(18) .GT. 0.0D0) THEN
         RES(6) = RUIDO(CNU, CNI, CND, DAT(26), DAT(17), DAT(19),
     $                  DAT(20), DAT(21), DAT(22), DAT(23))
      END IF
      END
