package dev.qtrace.viewer.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Seeded mutations of a trace with every type of record, through every command. {@code -Dqtrace.fuzz=N} runs more. */
class FuzzTest {
    private static final int SEEDS = Integer.getInteger("qtrace.fuzz", 150);
    private static final Pattern NUMBER = Pattern.compile("(?<=\":)-?[\\d.]+");
    private static final Pattern TEXT = Pattern.compile("(?<=[:\\[,])\"[^\"\\\\]*\"(?!:)");
    private static final Pattern FIELD = Pattern.compile(",\"\\w+\":[^,\\[}]*");
    private static final List<String> NUMBERS = List.of(
            "0",
            "1",
            "2",
            "-1",
            "10",
            "11",
            "21",
            "2147483647",
            "-2147483648",
            "2000000000000000000",
            "-2000000000000000000",
            "9223372036854775807",
            "1e400",
            "0.5",
            "null",
            "\"7\"",
            "[]");
    private static final List<String> TEXTS = List.of(
            "\"\"",
            "\".\"",
            "\"(\"",
            "\"a.b(:)\"",
            "\"a.b(C.java:99999999999999999999)\"",
            "\"$1\"",
            "\"x-99999999999999999999\"",
            "\"%s%n\"",
            "\"\\u001b[2J\\u009b\\r\\u202e\"",
            "\"\\ud800\"",
            "\"lock\"",
            "\"empty\"",
            "null",
            "7",
            "{}");

    @TempDir
    Path folder;

    @Test
    @Timeout(600)
    void anyDamageGivesAResultOrOneLineAndNeverAControlCharacter() throws IOException {
        Path sound = everyRecord().write(folder.resolve("sound.jsonl"));
        assertThat(Outcome.of("report", "--json", sound)
                        .json()
                        .path("damagedLines")
                        .asInt())
                .isZero();
        Path trace = folder.resolve("mutant.jsonl");
        List<List<Object>> others = List.of(
                List.of("report", "--json", trace),
                List.of("report", trace, sound),
                List.of("report", "--json", trace, sound),
                List.of("report", "--from", "2s", "--to", "9.6s", trace),
                List.of("diff", "--all", sound, trace),
                List.of("export", "--format", "csv", trace),
                List.of("export", "--format", "perfetto", trace),
                List.of("view", trace),
                List.of("steps", trace),
                List.of("top", trace));
        List<String> lines = Files.readAllLines(sound);
        int reported = 0;
        for (int seed = 0; seed < SEEDS; seed++) {
            Files.write(trace, mutate(lines, new Random(seed * 7919L)));
            Files.setLastModifiedTime(trace, FileTime.fromMillis(0));
            reported += check(seed, List.of("report", "--all", trace)) ? 1 : 0;
            check(seed, others.get(seed % others.size()));
        }
        assertThat(reported).as("mutants that reached the report").isGreaterThan(SEEDS * 3 / 4);
    }

    private static boolean check(int seed, List<Object> command) {
        Outcome outcome = Outcome.of(command.toArray());
        String context = "seed " + seed + ", " + command + ": " + outcome.err();
        assertThat(outcome.err()).as(context).doesNotContain("internal error", "out of memory");
        assertThat((outcome.out() + outcome.err()).replace("\r\n", "\n"))
                .as(context)
                .doesNotContainPattern("[\\p{Cc}\\u202e&&[^\\n]]");
        if (outcome.status() != 0) {
            outcome.isRefusal("");
        }
        return outcome.status() == 0;
    }

    private static byte[] mutate(List<String> sound, Random random) throws IOException {
        List<String> lines = new ArrayList<>(sound);
        for (int count = 1 + random.nextInt(60); count > 0; count--) {
            int index = random.nextInt(lines.size());
            int other = random.nextInt(1, lines.size());
            String line = lines.get(index);
            switch (random.nextInt(8)) {
                case 0 -> lines.remove(other);
                case 1 -> lines.add(other, lines.get(Math.max(1, index)));
                case 2 -> Collections.swap(lines, Math.max(1, index), other);
                case 3 -> lines.set(index, replaceOne(line, FIELD, List.of(""), random));
                case 4, 5 -> lines.set(index, replaceOne(line, TEXT, TEXTS, random));
                default -> lines.set(index, replaceOne(line, NUMBER, NUMBERS, random));
            }
        }
        byte[] bytes = String.join("\n", lines).getBytes(UTF_8);
        bytes = random.nextInt(8) == 0 ? gzip(bytes) : bytes;
        for (int flips = random.nextInt(3); flips > 0; flips--) {
            bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
        }
        return random.nextInt(6) == 0 ? Arrays.copyOf(bytes, random.nextInt(bytes.length)) : bytes;
    }

    private static String replaceOne(String line, Pattern pattern, List<String> choices, Random random) {
        List<MatchResult> matches = pattern.matcher(line).results().toList();
        if (matches.isEmpty()) {
            return line;
        }
        MatchResult match = matches.get(random.nextInt(matches.size()));
        return line.substring(0, match.start())
                + choices.get(random.nextInt(choices.size()))
                + line.substring(match.end());
    }

    private static byte[] gzip(byte[] plain) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (OutputStream compressor = new GZIPOutputStream(bytes)) {
            compressor.write(plain);
        }
        return bytes.toByteArray();
    }

    private static ServiceTrace everyRecord() {
        ServiceTrace trace = new ServiceTrace("a")
                .slow("orders\033[31m", 31)
                .healthy("mails", 32)
                .thread(11, "writer\r\033]0;x\007")
                .line(
                        "'type':'queue','id':3,'class':'java.util.concurrent.ConcurrentLinkedQueue','family':'ConcurrentLinkedQueue','order':'fifo','time':5,'within':1,'linearSize':true,'pool':'java.util.concurrent.ThreadPoolExecutor','rejectPolicy':'P'")
                .line(
                        "'type':'cas','queue':3,'time':5000000000,'site':'ConcurrentLinkedQueue.offer:368 NEXT','attempts':900000,'failures':400000")
                .line("'type':'held','queue':2,'thread':21,'time':3000000000,'since':2000000000,'stack':1")
                .line(
                        "'type':'wait','thread':20,'queue':2,'reason':'lock','start':100,'duration':300000000,'op':'put','holder':21,'holderOp':'contains'")
                .line(
                        "'type':'open','thread':10,'queue':1,'reason':'full','start':9500000000,'duration':200000000,'op':'put','stack':2")
                .line(
                        "'type':'open','thread':20,'queue':2,'reason':'empty','start':4000000000,'duration':200000000,'op':'take','beforeAttach':true")
                .line(
                        "'type':'sample','thread':21,'time':6000000000,'weight':50000000,'state':'BLOCKED','stack':1,'blocker':'java.lang.Object','owner':20,'via':'monitor','cpu':0.5,'task':'com.acme.Job'")
                .line(
                        "'type':'death','thread':21,'time':7000000000,'kind':'task','exception':'java.lang.Error','message':'boom','stack':1,'cause':'E','causeStack':2")
                .line("'type':'notice','time':1,'code':'family-off','message':'off'")
                .line("'type':'tick','time':9000000000,'cpuNanos':5,'lostWaits':3");
        int sequence = 0;
        for (String kind : List.of(
                "call", "lock", "acquire", "await", "signal", "wake", "cas", "park", "unpark", "resume", "release",
                "return")) {
            trace.line(
                    "'type':'step','seq':%d,'time':%d,'thread':10,'queue':1,'kind':'%s','op':'put','name':'lock','reason':'full','result':'enqueued','count':1,'target':11,'depth':3",
                    ++sequence, sequence, kind);
        }
        for (int second = 0; second < 10; second++) {
            trace.line(
                    "'type':'interval','queue':3,'start':%d000000000,'duration':1000000000,'enqueued':900,'dequeued':100,'failedOffers':70,'rejected':70,'emptyPolls':9000000,'sizeCalls':900,'casAttempts':90000,'casFailures':40000,'depth':%d,'maxDepth':9000",
                    second + 1, 800 * (second + 1));
        }
        return trace;
    }
}
