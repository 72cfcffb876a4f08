      LOGICAL FUNCTION ISNUM(FIELD)
C
C     True if FIELD is a number such as 36, -2.5 or 3.72E7. A formatted
C     READ alone would take '2,5' for 2, and '.' or '-' for 0.
C
C     FIELD   in   one word in capitals, padded with blanks
C
      CHARACTER*(*) FIELD
C
      CHARACTER*1 C, LAST
      INTEGER I
      LOGICAL DIGITS, EXPON, POINT
C
      ISNUM = .FALSE.
      DIGITS = .FALSE.
      EXPON = .FALSE.
      POINT = .FALSE.
C     A sign may come first or follow the E.
      LAST = 'E'
      DO 10 I = 1, LEN(FIELD)
         C = FIELD(I:I)
         IF (C .EQ. 'D') C = 'E'
         IF (INDEX('0123456789', C) .GT. 0) THEN
            DIGITS = .TRUE.
         ELSE IF (C .EQ. '.') THEN
            IF (POINT .OR. EXPON) RETURN
            POINT = .TRUE.
         ELSE IF (C .EQ. 'E') THEN
            IF (EXPON .OR. .NOT. DIGITS) RETURN
            EXPON = .TRUE.
            DIGITS = .FALSE.
         ELSE IF (C .EQ. '+' .OR. C .EQ. '-') THEN
            IF (LAST .NE. 'E') RETURN
         ELSE IF (C .NE. ' ') THEN
            RETURN
         END IF
         LAST = C
   10 CONTINUE
      ISNUM = DIGITS
      END
