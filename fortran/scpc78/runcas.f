      SUBROUTINE RUNCAS(ISAT, ISYS, IBOI, DAT, BOOL, CNTL)
C
C     Runs one case, at one back-off or at all twenty, and hands each
C     result to REPORT. The caller has passed the data through CHKDAT.
C
C     ISAT    in   1 if the data started as satellite A's, 2 for B's
C     ISYS    in   the system that the data started as, 1 to 5
C     IBOI    in   input back-off, 1 to 20 dB, or 0 for every one
C     DAT     in   the data, as SCPC describes it
C     BOOL    in   output back-off at each input back-off, dB
C     CNTL    in   total carrier to intermodulation at each, dB
C
      INTEGER ISAT, ISYS, IBOI
      DOUBLE PRECISION DAT(33), BOOL(20), CNTL(20)
C
      DOUBLE PRECISION BOOL78(20), CNTL78(20), DAT78(33), RES(6),
     $                 ROWS(9,42)
      INTEGER I, INFO, KL, LABEL
      LOGICAL GUESS(20), OWNBOO, OWNCNT, OWNDAT
      EXTERNAL NETDAT, REPORT, SATDAT, SCPC, SYSDAT, TWTDAT
C
C     Only the report's own data may print under the report's names.
      CALL SATDAT(ISAT, DAT78, I)
      CALL SYSDAT(ISYS, DAT78)
      CALL NETDAT(DAT78)
      CALL TWTDAT(BOOL78, CNTL78, GUESS)
      OWNDAT = .FALSE.
      DO 10 I = 1, 33
         OWNDAT = OWNDAT .OR. ABS(DAT(I) - DAT78(I)) .GT. 0.0D0
   10 CONTINUE
C
      DO 20 I = 1, 20
         IF (IBOI .EQ. 0 .OR. IBOI .EQ. I) THEN
            OWNBOO = ABS(BOOL(I) - BOOL78(I)) .GT. 0.0D0
            OWNCNT = ABS(CNTL(I) - CNTL78(I)) .GT. 0.0D0
            LABEL = ISAT
            IF (OWNDAT .OR. OWNBOO .OR. OWNCNT) LABEL = 0
            CALL SCPC(DAT, DBLE(I), BOOL(I), CNTL(I), RES, KL, ROWS,
     $                INFO)
            CALL REPORT(LABEL, ISYS, DBLE(I), BOOL(I), CNTL(I),
     $                  GUESS(I) .AND. .NOT. (OWNBOO .AND. OWNCNT),
     $                  RES, KL, ROWS, INFO)
         END IF
   20 CONTINUE
      END
