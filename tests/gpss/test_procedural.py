"""H's ampervariables, loops, macros and files; World's PLUS, data streams and integration."""

import io
import math

import pytest

from .conftest import log, one, stop


def test_do_if_and_goto(gpss):
    out = gpss(
        """INTEGER &I,&J,&LOG(2) | DO &I=5,1,-2 | IF &I>3 | LET &J=1 | ELSEIF &I=3 | LET &J=2
        ELSE | LET &J=3 | ENDIF | LET &LOG(1)=&LOG(1)*10+&J | ENDDO | DO &I=1,0 | LET &J=9 | ENDDO
        BACK HERE | LET &LOG(2)=&LOG(2)+&J | IF (&LOG(2)<7) | GOTO BACK | ENDIF
        PUTSTRING ('done')""",
        "h",
    )
    assert (out["ampervariables"]["LOG"], out.output) == ([123, 9], ["done"])


def test_replications_in_a_loop(gpss):
    out = gpss(
        """INTEGER &I | REAL &SUM | GENERATE &I | TERMINATE 1 | DO &I=1,3 | START 2,NP
        LET &SUM=&SUM+AC1/4 | CLEAR | ENDDO | PUTPIC &SUM | Sum **.**""",
        "h",
    )
    assert out.output == ["Sum  3.00"]
    assert "Relative Clock" not in out.text


def test_pictures(gpss):
    out = gpss(
        """INTEGER &I | VCHAR*8 &WHO | CHAR*3 &TAG | LET &WHO='O''Neil' | LET &TAG='abcdef'
        PUTPIC LINES=2,(&WHO,12345,_ | 2.6,&TAG) | 0<********> * | *** [*]
        PUTPIC ((&I*&I,&I=1,3)) | *.*""",
        "h",
    )
    assert out.output == ["", " <O'Neil  > 12345", "  3 [abc]", "1.0", "4.0", "9.0"]


def test_files_are_written_and_read(gpss):
    (gpss.folder / "Times.Dat").write_bytes(b"2, 3 remark\r\n\r\n4.5\r\n7\r\nx\r\n")
    out = gpss(
        """INTEGER &I | REAL &T(3),&GAP | IN FILEDEF 'TIMES.DAT' | OUT FILEDEF 'log.txt'
        GETLIST FILE=IN,(&T(1),&T(2)) | GETLIST FILE=IN,((&T(&I),&I=3,3))
        GENERATE ,,,1 | NEXT BGETLIST FILE=IN,END=DONE,ERR=BAD,&GAP | ADVANCE &GAP
        BPUTPIC FILE=OUT,(AC1) | at * | TRANSFER ,NEXT | BAD BPUTSTRING FILE=OUT,('bad')
        TRANSFER ,NEXT | DONE BCLOSE OUT | TERMINATE 1 | START 1""",
        "h",
    )
    assert out["ampervariables"]["T"] == [2, 3, 4.5]
    assert (gpss.folder / "log.txt").read_text() == "at 7\nbad\n"


def test_getlist_reads_standard_input(gpss, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("4\n"))
    text = "INTEGER &N | GETLIST &N | GENERATE &N | TERMINATE 1 | START 2"
    assert gpss(text, "h").clock == 8
    assert "2: at clock 0: standard input has no more values" in gpss.failure(text, "h")


def test_macros_nest_and_know_their_own_block(gpss):
    out = gpss(
        f"""NOTE STARTMACRO | TEST NE #A,0,*+2 | {log("#A")} | ENDMACRO
        USE STARTMACRO | #C SEIZE #A | NOTE MACRO #B | RELEASE #A | ENDMACRO
        GENERATE 1 | USE MACRO F,4,FIRST | USE MACRO G,0 | USE MACRO F,5 | TERMINATE 1 | START 1""",
        "h",
    )
    assert (out.x, out["blocks"][1]["label"], len(out.totals)) == ({"LOG": 45}, "FIRST", 14)


def test_print(gpss):
    out = gpss(
        f"""{one(2)} | SAVEVALUE 1-3,7 | PRINT 2,3,X | PRINT ,,C | PRINT ,,FUT | TERMINATE
        {stop(9)}""",
        "v",
    )
    text = " ".join(" ".join(out.output).split())
    assert "VALUE) 2: 7, 3: 7 RELATIVE CLOCK 2 ABSOLUTE CLOCK 2 FUTURE CHAIN" in text


def test_trace(gpss):
    out = gpss("GENERATE 2 | TRACE | ADVANCE 1 | UNTRACE | TERMINATE 1 | START 1")
    assert [line.split(": ")[0] + line[-10:] for line in out.output] == [
        "Clock 2 2 (TRACE)",
        "Clock 2 (ADVANCE)",
        "Clock 3 (UNTRACE)",
    ]


def test_procedures(gpss):
    out = gpss(
        """PROCEDURE Factorial(N) BEGIN
          IF (N <= 1) THEN RETURN 1; /* a comment; with a semicolon */
          * and a line of comment
          RETURN N # Factorial(N - 1);
        END;
        PROCEDURE Squares(Last) BEGIN
          TEMPORARY X1, Sum; TEMPORARY MATRIX Kept[Last];
          X1 = 0; Sum = 0;
          WHILE (X1 < Last) DO BEGIN X1 = X1 + 1; Kept[X1] = X1^2; END;
          Again: Sum = Sum + Kept[X1]; X1 = X1 - 1;
          IF (X1 = 0) THEN Total = Sum; ELSE IF (X1 > 0) THEN GOTO Again; ELSE Total = 0;
          Grid[1,2,2] = P1;
        END;
        Grid MATRIX ,1,2,2 | GENERATE 1 | ASSIGN 1,8 | PLUS (Squares(4))
        SAVEVALUE Both,(Factorial(5) + Total) | TERMINATE 1 | START 1"""
    )
    assert (out.x, out["matrices"]["GRID"]["cells"]) == ({"BOTH": 150}, [[[0, 0], [0, 8]]])


@pytest.mark.parametrize(
    ("call", "value"),
    [
        ('Catenate("a",2.5)', "a2.5"), ('PolyCatenate("a",1,"b""")', 'a1b"'),
        ('Copies("ab",2)', "abab"), ('Find("c","abc")', 3), ('Left("abc",2)', "ab"),
        ('Right("abc",2)', "bc"), ('Length("a;c")', 3), ('Substring("abcd",2,2)', "bc"),
        ('Uppercase(Trim(" a "))', "A"), ('Lowercase("A")', "a"), ('Word("a bc d",2)', "bc"),
        ('Value("2.5")', 2.5), ("String(3)", "3"), ('StringCompare("a","b")', -1),
        ('Place("XY","abcd",2)', "aXYd"), ('Align("XY","abcd",6)', "abcdXY"),
        ("DataType(2.5)", "REAL"), ('DataType("")', "STRING"), ("QueryXNExist(77)", 0),
        ("QueryXNM1(XN1)+QueryXNPriority(1)+QueryXNAssemblySet(1)+QueryXNParameter(1,4)", 9),
    ],
)  # fmt: skip
def test_library(gpss, call, value):
    assert gpss.value(call, before="ASSIGN 4,7") == value


def test_an_experiment_runs_the_model(gpss):
    out = gpss(
        """Gap EQU 1 | Results MATRIX ,2,3 | GENERATE Gap | TERMINATE 1
        EXPERIMENT Study(Runs) BEGIN
          TEMPORARY Run;
          Gap = 1;
          WHILE (Gap <= 2) DO BEGIN
            Run = 1;
            WHILE (Run <= Runs) DO BEGIN
              DoCommand("CLEAR OFF"); DoCommand(PolyCatenate("START ", Run, ",NP"));
              Results[Gap, Run] = AC1; Run = Run + 1;
            END;
            Gap = Gap + 1;
          END;
          Error = ANOVA(Results, 2, 1);
        END;
        CONDUCT Study(3)"""
    )
    assert out["matrices"]["RESULTS"]["cells"] == [[1, 2, 3], [2, 4, 6]]
    # Between the rows 6 on 1 degree of freedom, and within them 10 on 4. F(1, 4) at 5% is 7.709.
    assert out.output[2].split() == ["A", "6.000", "1", "6.000", "2.400", "7.709"]
    assert out["names"]["ERROR"] == pytest.approx(math.sqrt(2.5))


def test_a_fault_in_a_procedure_has_its_own_line(gpss):
    text = """PROCEDURE Half(N) BEGIN | RETURN 1 / N; | END;
    GENERATE 1 | ADVANCE (Half(0)) | TERMINATE 1"""
    assert gpss.failure(f"{text} | START 1").startswith("2: transaction 1, block 2 (ADVANCE)")


def test_data_streams(gpss):
    (gpss.folder / "data.txt").write_text("10\nsecond\n30\n")
    out = gpss(
        """GENERATE 1 | OPEN ("DATA.TXT"),2 | READ 1,2 | SEEK 3,2 | READ 2,2 | READ 3,2,ENDED
        TERMINATE | ENDED WRITE (P1+P2),2 | SEEK 2,2 | WRITE "new",2,,OFF | WRITE "more",2
        CLOSE 4,2 | CLOSE 5,2 | SAVEVALUE CODES,(P4+P5) | TERMINATE 1 | START 1"""
    )
    assert (gpss.folder / "data.txt").read_text().split() == ["10", "new", "more", "30", "40"]
    assert out.x == {"CODES": 43}


def test_a_stream_in_memory_and_the_procedures_for_it(gpss):
    assert gpss.value('Open(1,"")+Write(1,6)+Seek(1,1)+Read(1)+Close(1)+Write(1,0)') == 6 + 32


def test_a_stream_error_without_an_exit_is_not_silent(gpss):
    out = gpss("GENERATE 1 | READ 1 | TERMINATE 1 | START 1")
    assert "READ did nothing, as data stream 1 is not open" in out.warnings[0]


def test_integration_follows_the_solution(gpss):
    out = gpss(
        f"""Level INTEGRATE (-Level/2) | Level EQU 8 | Area INTEGRATE (AC1) | Area EQU 0
        {one(1)} | SAVEVALUE EARLY,Level | INTEGRATION Area,OFF | ADVANCE 1 | INTEGRATION Area
        TERMINATE | {stop(3)}"""
    )
    assert out.x["EARLY"] == pytest.approx(8 * math.exp(-0.5))
    assert out["names"] == pytest.approx({"LEVEL": 8 * math.exp(-1.5), "AREA": 0.5 + 2.5})


def test_crossing_a_threshold_makes_a_transaction(gpss):
    out = gpss(
        f"""Rate EQU 2 | Level EQU 3 | Level INTEGRATE (Rate),7,FULL,1,EMPTY
        FULL PLUS (Turn(-3)) | TRANSFER ,NOTE | EMPTY PLUS (Turn(2)) | NOTE {log("Int(AC1+.5)")}
        TERMINATE 1 | PROCEDURE Turn(To) Rate = To; | START 4"""
    )
    assert (out.x, out.clock) == ({"LOG": 2479}, pytest.approx(9))
