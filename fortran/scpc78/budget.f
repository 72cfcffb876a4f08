      SUBROUTINE BUDGET(FLS, ES, GTS, GSU, GSD, GSUR, GSDR, BWS,
     $                  DU, DD, DMED, FU, FD, FUR, NC, ATIV, B, LU, LD,
     $                  BOI, BOO, CNT, CN, ET, CNU, CNI, CND, GTT, INFO)
C
C     The link of chapter III at one back-off: the EIRP and the G/T
C     that every station needs. Nothing here is in decibels.
C
C     FLS     in   flux that saturates the transponder, W/m**2
C     ES      in   EIRP at saturation, W
C     GTS     in   G/T of the satellite, 1/K
C     GSU     in   receive gain of the satellite on this link
C     GSD     in   transmit gain of the satellite on this link
C     GSUR    in   receive gain at which FLS is stated
C     GSDR    in   transmit gain at which ES is stated
C     BWS     in   bandwidth of the transponder, Hz
C     DU      in   length of this uplink, m
C     DD      in   length of this downlink, m
C     DMED    in   mean distance of all stations, m
C     FU      in   uplink frequency, Hz
C     FD      in   downlink frequency, Hz
C     FUR     in   frequency at which FLS is stated, Hz
C     NC      in   number of channels
C     ATIV    in   fraction of the channels that are on
C     B       in   noise bandwidth of one channel, Hz
C     LU      in   fraction of the power that the uplink lets through
C     LD      in   the same for the downlink
C     BOI     in   input back-off
C     BOO     in   output back-off
C     CNT     in   total carrier power over total intermodulation
C     CN      in   C/N required, with the implementation loss
C     ET      out  EIRP of one channel, W
C     CNU     out  uplink C/N
C     CNI     out  carrier to intermodulation of one channel
C     CND     out  downlink C/N needed, or 0 if INFO is 1
C     GTT     out  G/T needed, 1/K, or 0 if INFO is 1
C     INFO    out  0: the link closes.  1: no G/T closes it.
C
      INTEGER NC, INFO
      DOUBLE PRECISION FLS, ES, GTS, GSU, GSD, GSUR, GSDR, BWS, DU, DD,
     $                 DMED, FU, FD, FUR, ATIV, B, LU, LD, BOI, BOO,
     $                 CNT, CN, ET, CNU, CNI, CND, GTT
C
      DOUBLE PRECISION BOLTZ, PI4
      PARAMETER (BOLTZ = 1.38D-23, PI4 = 12.56637D0)
      DOUBLE PRECISION C, CANAT, FL, H, PI, ROOM, TU, WLD, WLU, WLUR
C
      WLU = 3.0D8/FU
      WLD = 3.0D8/FD
      WLUR = 3.0D8/FUR
      CANAT = NC*ATIV
      TU = GSU/GTS
C
C     The active channels share the operating flux equally.
      FL = FLS/BOI
      ET = PI4*DMED**2*FL/CANAT
C
C     PI is the transponder's input power, noise included; H its gain.
      PI = FL*GSUR*WLUR**2/PI4 + BOLTZ*TU*BWS
      H = ES/BOO/GSDR/PI
C
C     One carrier from a badly placed station. Intermodulation spreads
C     over all NC channels, the silent ones too.
      C = ET*LU*GSU*(WLU/(PI4*DU))**2
      CNU = C/(BOLTZ*TU*B)
      CNI = C/(PI/(NC*CNT))
C
C     The downlink may add the noise that the other two leave room for.
      ROOM = 1.0D0/CN - 1.0D0/CNU - 1.0D0/CNI
      IF (ROOM .GT. 0.0D0) THEN
         CND = 1.0D0/ROOM
         GTT = CND*BOLTZ*B/(C*H*GSD*LD*(WLD/(PI4*DD))**2)
         INFO = 0
      ELSE
         CND = 0.0D0
         GTT = 0.0D0
         INFO = 1
      END IF
      END
