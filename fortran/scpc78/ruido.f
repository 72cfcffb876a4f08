      DOUBLE PRECISION FUNCTION RUIDO(CNU, CNI, CND, B, PIMPL, RTL,
     $                                TMAXL, FM, DVF, FDG)
C
C     Noise that a listener hears on an FM channel, pW0p (section 4.2).
C
C     CNU     in   uplink C/N, ratio
C     CNI     in   carrier to intermodulation, ratio
C     CND     in   downlink C/N, ratio
C     B       in   noise bandwidth of one channel, Hz
C     PIMPL   in   implementation loss, dB
C     RTL     in   loss of the demodulator at its threshold, dB
C     TMAXL   in   level of the tone that gives peak deviation, dBm0
C     FM      in   highest audio frequency, Hz
C     DVF     in   peak deviation, Hz
C     FDG     in   harm of intermodulation over white noise, ratio
C
      DOUBLE PRECISION CNU, CNI, CND, B, PIMPL, RTL, TMAXL, FM, DVF, FDG
C
C     Pre-emphasis and weighting gain 8 dB, and companding 17.
      DOUBLE PRECISION GAINL
      PARAMETER (GAINL = 25.0D0)
      DOUBLE PRECISION CNTEM, RUIDOL
      DOUBLE PRECISION FAT, PAR
      EXTERNAL FAT, PAR
C
      CNTEM = 1.0D0/(1.0D0/CNU + 1.0D0/CND + FDG/CNI)
      RUIDOL = TMAXL - PAR(1.5D0*B*DVF**2*CNTEM/FM**3) - GAINL
     $         + RTL + PIMPL
      RUIDO = FAT(RUIDOL)*1.0D9
      END
