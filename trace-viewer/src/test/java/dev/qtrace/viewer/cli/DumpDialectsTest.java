package dev.qtrace.viewer.cli;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** One deadlock in every dialect, and every dialect as people bring it. */
class DumpDialectsTest {
    private static final String THREAD_INFO = """
            "left "1"" prio=5 Id=21 BLOCKED on com.acme.Account@a1 owned by "right" Id=22
            \tat app//com.acme.Bank.debit(Bank.java:10)
            \t-  blocked on com.acme.Account@a1
            \tat app//com.acme.Bank$$Lambda/0x0000000090040210.run(Unknown Source)

            "right" daemon prio=5 Id=22 BLOCKED on com.acme.Account@b2 owned by "left "1"" Id=21
            \tat app//com.acme.Bank.credit(Bank.java:20)
            \t-  blocked on com.acme.Account@b2

            """;
    private static final String VISUAL_VM = """
            2026-01-31 09:05:00
            Full thread dump OpenJDK 64-Bit Server VM (17+35 mixed mode):

            "left "1"" - Thread t@21
               java.lang.Thread.State: BLOCKED
            \tat com.acme.Bank.debit(Bank.java:10)
            \t- waiting to lock <a1> (a com.acme.Account) owned by "right" t@22

               Locked ownable synchronizers:
            \t- Locked <b2> (a java.util.concurrent.locks.ReentrantLock$NonfairSync)

            "right" - Thread t@22
               java.lang.Thread.State: WAITING
            \tat java.base@17/jdk.internal.misc.Unsafe.park(Native Method)
            \t- parking to wait for <b2> (a java.util.concurrent.locks.ReentrantLock$NonfairSync)
            \tat com.acme.Bank.credit(Bank.java:20)
            \t- locked <a1> (a com.acme.Account)

            """;
    private static final String JAVA_5 = """
            Full thread dump Java HotSpot(TM) Client VM (1.5.0_22-b03 mixed mode):

            "left "1"" prio=1 tid=0x0825 nid=0x2d55 waiting for monitor entry [0xa967c000..0xa967c1c0]
            \tat com.acme.Bank.debit(Bank.java:10)
            \t- waiting to lock <0xa1> (a com.acme.Account)
            \t- locked <0xb2> (a com.acme.Account)

            "right" daemon prio=1 tid=0x0826 nid=0x2d56 waiting for monitor entry [0xa967d000..0xa967d1c0]
            \tat com.acme.Bank.credit(Bank.java:20)
            \t- waiting to lock <0xb2> (a com.acme.Account)
            \t- locked <0xa1> (a com.acme.Account)

            "VM Thread" prio=1 tid=0x0809 nid=0x2d40 runnable
            """;
    private static final String DEADLOCK_SECTION = """
            Found one Java-level deadlock:
            =============================
            "left "1"":
              waiting to lock monitor 0x00007fbaa40534c0 (object 0x00000000000000a1, a com.acme.Account),
              which is held by "right"
            "right":
              waiting for ownable synchronizer 0x00000000000000b2, (a java.util.concurrent.locks.ReentrantLock$NonfairSync),
              which is held by "left "1""

            Java stack information for the threads listed above:
            ===================================================
            "left "1"":
            \tat com.acme.Bank.debit(Bank.java:10)
            \t- waiting to lock <0x00000000000000a1> (a com.acme.Account)
            "right":
            \tat jdk.internal.misc.Unsafe.park(java.base@17/Native Method)
            \t- parking to wait for  <0x00000000000000b2> (a java.util.concurrent.locks.ReentrantLock$NonfairSync)
            \tat com.acme.Bank.credit(Bank.java:20)
            \t- locked <0x00000000000000a1> (a com.acme.Account)

            Found 1 deadlock.
            """;
    private static final String DUMP_TO_FILE = """
            4121
            2026-01-31T09:05:00.120Z
            25+36

            #21 "left "1"" BLOCKED 2026-01-31T09:05:00.130Z
                at com.acme.Bank.debit(Bank.java:10)
                - waiting to lock <com.acme.Account@a1>
                - locked <com.acme.Account@b2>

            #22 "right" virtual BLOCKED 2026-01-31T09:05:00.140Z
                at com.acme.Bank.credit(Bank.java:20)
                - waiting to lock <com.acme.Account@b2>
                - locked <com.acme.Account@a1>

            """;
    private static final String DUMP_TO_JSON = """
            {
              "threadDump": {
                "processId": "4121",
                "time": "2026-01-31T09:05:00.120Z",
                "threadContainers": [
                  {
                    "container": "<root>",
                    "threads": [
                      {
                        "tid": "21", "name": "left \\"1\\"", "state": "BLOCKED", "blockedOn": "com.acme.Account@a1",
                        "stack": ["com.acme.Bank.debit(Bank.java:10)"],
                        "monitorsOwned": [{"depth": 0, "locks": ["com.acme.Account@b2", null]}]
                      },
                      {
                        "tid": "22", "name": "right", "state": "BLOCKED", "blockedOn": "com.acme.Account@b2",
                        "stack": ["app\\/\\/com.acme.Bank.credit(Bank.java:20)"],
                        "monitorsOwned": [{"depth": 0, "locks": ["com.acme.Account@a1"]}]
                      }
                    ]
                  }
                ]
              }
            }
            """;
    private static final String ACTUATOR_THREADS = """
            [{"threadName":"left \\"1\\"","threadId":21,"threadState":"BLOCKED","lockName":"com.acme.Account@a1","lockOwnerId":22,\
            "lockedMonitors":[{"className":"com.acme.Account","identityHashCode":178}],\
            "stackTrace":[{"className":"com.acme.Bank","methodName":"debit","fileName":"Bank.java","lineNumber":10}]},\
            {"threadName":"right","threadId":22,"threadState":"BLOCKED","lockName":"com.acme.Account@b2","lockOwnerId":-1,\
            "stackTrace":[{"className":"com.acme.Bank","methodName":"credit","fileName":"Bank.java","lineNumber":20}]}]""";
    private static final String JAVACORE = """
            0SECTION       TITLE subcomponent dump routine
            1TIDATETIME    Date: 2026/01/31 at 09:05:00:120
            3LKWAITER                "right" (J9VMThread:0x0000000000012200)
            1XMCURTHDINFO  Current thread
            3XMTHREADINFO      "right" J9VMThread:0x0000000000012200, omrthread_t:0x8, java/lang/Thread:0x5, state:B, prio=5
            3XMTHREADBLOCK     Blocked on: com/acme/Account@0x00000000000000B2 Owned by: "left "1"" (J9VMThread:0x0000000000012100, java/lang/Thread:0x9)
            4XESTACKTRACE                at com/acme/Bank.credit(Bank.java:20(Compiled Code))
            5XESTACKTRACE                   (entered lock: com/acme/Account@0x00000000000000A1, entry count: 1)
            NULL
            3XMTHREADINFO      "left "1"" J9VMThread:0x0000000000012100, omrthread_t:0x6, java/lang/Thread:0x9, state:B, prio=5
            3XMCPUTIME               CPU usage total: 0.046875000 secs, user: 0.015625000 secs, system: 0.031250000 secs
            3XMTHREADBLOCK     Blocked on: com/acme/Account@0x00000000000000A1 Owned by: <unknown>
            4XESTACKTRACE                at com/acme/Bank.debit(Bank.java:10)
            3XMTHREADINFO      Anonymous native thread
            3XMTHREADINFO      "right" J9VMThread:0x0000000000012200, omrthread_t:0x8, java/lang/Thread:0x5, state:B, prio=5
            4XESTACKTRACE                at com/acme/Bank.credit(Bank.java:20(Compiled Code))
            NULL           ---------------------- END OF DUMP -------------------------------------
            """;
    private static final String INTELLIJ_DEBUGGER = """
            Full thread dump

            "left "1"@653" prio=5 tid=0xd nid=NA waiting for monitor entry
              java.lang.Thread.State: BLOCKED
            \t blocks right@654
            \t waiting for right@654 to release lock on <0xa1> (a com.acme.Account)
            \t  at com.acme.Bank.debit(Bank.java:10)
            \t  - locked <0xb2> (a com.acme.Account)
            \t  at com.acme.Bank$$Lambda$1.1887813102.run(Unknown Source:-1)

            "right@654" prio=5 tid=0xe nid=NA waiting for monitor entry
              java.lang.Thread.State: BLOCKED
            \t waiting for left "1"@653 to release lock on <0xb2> (a com.acme.Account)
            \t  at com.acme.Bank.credit(Bank.java:20)
            \t  - locked <0xa1> (a com.acme.Account)

            """;
    private static final String INTELLIJ_FREEZE = """
            "left "1"" prio=0 tid=0x0 nid=0x0 blocked
                 java.lang.Thread.State: BLOCKED
             on com.acme.Account@a1 owned by "right" Id=22
            \tat com.acme.Bank.debit(Bank.java:10)

            "right" prio=0 tid=0x0 nid=0x0 blocked
                 java.lang.Thread.State: BLOCKED
             on com.acme.Account@b2 owned by "left "1"" Id=21
            \tat com.acme.Bank.credit(Bank.java:20)

            """;
    private static final String LOG = """
            INFO "GET /orders" id=7 threads: 8
            {"level":"info","threadName":"main","message":"up"}
            java.io.IOException: Broken pipe
            \tat com.acme.Api.reply(Api.java:40)
            \t... 12 more
            """;

    @TempDir
    Path folder;

    static Stream<Named<String>> dialects() {
        return Stream.of(
                Named.of("jstack", JstackDraft.deadlock(0).toString()),
                Named.of("Java 5", JAVA_5),
                Named.of("the deadlock section alone", DEADLOCK_SECTION),
                Named.of("ThreadInfo", THREAD_INFO),
                Named.of("VisualVM and the actuator's text", VISUAL_VM),
                Named.of("dump_to_file", DUMP_TO_FILE),
                Named.of("dump_to_file as JSON", DUMP_TO_JSON),
                Named.of("actuator", "HTTP/1.1 200\n\n{\"threads\":" + ACTUATOR_THREADS + "}\n"),
                Named.of("actuator of Spring Boot 1", ACTUATOR_THREADS + "\n"),
                Named.of("javacore", JAVACORE),
                Named.of("IntelliJ's debugger", INTELLIJ_DEBUGGER),
                Named.of("IntelliJ's freeze report", INTELLIJ_FREEZE));
    }

    @ParameterizedTest
    @MethodSource("dialects")
    void theDeadlockIsFound(String dump) throws IOException {
        JsonNode report = report(dump.getBytes(UTF_8));

        assertThat(report.path("findings")).hasSize(1);
        assertThat(report.at("/findings/0/kind").asText()).isEqualTo("deadlock");
        assertThat(report.at("/findings/0/confidence").asText()).isEqualTo("seen");
        assertThat(report.at("/findings/0/chain").findValuesAsText("location"))
                .containsExactlyInAnyOrder("Bank.java:10", "Bank.java:20");
        assertThat(report.at("/findings/0/summary").asText()).startsWith("left \"1\"");
        assertThat(report.at("/source/kind").asText()).isEqualTo("thread-dump");
        assertThat(report.at("/source/dumps").asInt()).isEqualTo(1);
        assertThat(report.at("/source/threads").asInt()).isEqualTo(dump.contains("pool-1") ? 3 : 2);
        assertThat(report.path("complete").asBoolean()).isTrue();
    }

    @ParameterizedTest
    @MethodSource("dialects")
    void howItIsBroughtChangesNothing(String dump) throws IOException {
        Map<String, byte[]> forms = new LinkedHashMap<>();
        AtomicInteger line = new AtomicInteger(95);
        for (String prefix : List.of(
                "2026-02-01T10:00:00.%dZ ",
                "INFO   | jvm 1    | 2026/02/01 10:00:00 | ", "[10:00:%d] [Step 1/2] ", "java[41]: (main) - ")) {
            String prefixed = dump.lines()
                    .map(text -> prefix.formatted(line.incrementAndGet()) + text + "\n")
                    .collect(Collectors.joining());
            forms.put(prefix, prefixed.getBytes(UTF_8));
        }
        forms.put("in a log", (LOG + dump + LOG).getBytes(UTF_8));
        forms.put("spaces", dump.replace("\t", "    ").getBytes(UTF_8));
        forms.put("no indent", dump.replaceAll("(?m)^[ \t]+", "").getBytes(UTF_8));
        forms.put(
                "commas", dump.replaceAll("(\\d)\\.(\\d+(m?s| secs))", "$1,$2").getBytes(UTF_8));
        forms.put("CRLF", dump.replace("\n", "\r\n").getBytes(UTF_8));
        forms.put("UTF-16", ("\uFEFF" + dump.replace("\n", "\r\n")).getBytes(UTF_16LE));
        forms.put("UTF-8 with a mark", ("\uFEFF" + dump).getBytes(UTF_8));
        ByteArrayOutputStream zipped = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(zipped)) {
            out.write(dump.getBytes(UTF_8));
        }
        forms.put("gzip", zipped.toByteArray());

        JsonNode clean = report(dump.getBytes(UTF_8));
        for (Map.Entry<String, byte[]> form : forms.entrySet()) {
            assertThat(report(form.getValue())).as(form.getKey()).isEqualTo(clean);
        }
    }

    @ParameterizedTest
    @MethodSource("dialects")
    void twoInOneFileAreASeries(String dump) throws IOException {
        JsonNode report = report((dump + dump.replace("09:05:00", "09:05:07")).getBytes(UTF_8));

        // Without ids or a banner, nothing tells a thread that comes again from another of its name.
        boolean hasNoIds = dump.equals(DEADLOCK_SECTION) || dump.equals(INTELLIJ_FREEZE);
        assertThat(report.at("/source/dumps").asInt()).isEqualTo(hasNoIds ? 1 : 2);
        assertThat(report.path("otherJvms")).isEmpty();
    }

    @Test
    @Timeout(600)
    void anyDamageGivesAReportOrOneLineAndNeverAControlCharacter() throws IOException {
        List<String> dumps = dialects().map(Named::getPayload).toList();
        String[] pieces =
                "\" ( ) . / @ # < > { [ ] } , : \033[2J \u202e \0 $ - 99999999999999999999 null %s".split(" ", -1);
        Random random = new Random(23);
        for (int round = 0; round < 600; round++) {
            String other = dumps.get(random.nextInt(dumps.size()));
            StringBuilder text =
                    new StringBuilder(dumps.get(round % dumps.size()).repeat(1 + random.nextInt(3)));
            for (int edits = 1 + random.nextInt(8); edits > 0; edits--) {
                int at = random.nextInt(text.length() + 1);
                int from = random.nextInt(other.length());
                switch (random.nextInt(4)) {
                    case 0 -> text.delete(at, at + random.nextInt(40));
                    case 1 -> text.insert(at, other, from, Math.min(other.length(), from + random.nextInt(300)));
                    case 2 -> text.insert(at, '\n');
                    default -> text.insert(at, pieces[random.nextInt(pieces.length)]);
                }
            }
            Path file = Files.writeString(folder.resolve("damaged.txt"), text);
            Outcome outcome =
                    round % 5 == 0 ? Outcome.of("report", "--json", file) : Outcome.of("report", "--all", file);

            assertThat(outcome.out() + outcome.err())
                    .as("round %d:%n%s", round, text)
                    .doesNotContain("internal error", "\033", "\u202e", "\0", "No stall found");
            if (outcome.status() != 0) {
                outcome.isRefusal("no thread found");
            }
        }
    }

    private JsonNode report(byte[] dump) throws IOException {
        return Outcome.of("report", "--json", Files.write(folder.resolve("dump"), dump))
                .json();
    }
}
