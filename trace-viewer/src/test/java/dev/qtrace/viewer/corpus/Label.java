package dev.qtrace.viewer.corpus;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** The right answer for one trace: patterns for the kind, the culprit's method and the queue's class of its first alarm. */
record Label(String trace, String kind, String culprit, String queueClass) {
    static final Path CORPUS = Path.of("..", "corpus");

    /** What an answer does to the user. */
    enum Grade {
        RIGHT,
        HONEST_MISS,
        HEALTHY_BUT_UNSURE,
        WRONG,
        FALSE_ALARM,
        FALSE_ALL_CLEAR;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT).replace('_', ' ').replace("all clear", "all-clear");
        }
    }

    static List<Label> all() throws IOException {
        return Files.readAllLines(CORPUS.resolve("labels.tsv")).stream()
                .skip(1)
                .map(line -> line.split("\t", -1))
                .map(cells -> new Label(cells[0], cells[1], cells[2], cells[3]))
                .toList();
    }

    Path file() {
        return CORPUS.resolve("traces").resolve(trace + ".jsonl.gz");
    }

    Grade grade(Answer answer) {
        boolean clear = answer.verdict().equals("clear");
        if (kind.equals("healthy")) {
            return answer.isAlarm() ? Grade.FALSE_ALARM : clear ? Grade.RIGHT : Grade.HEALTHY_BUT_UNSURE;
        }
        if (!answer.isAlarm()) {
            return clear ? Grade.FALSE_ALL_CLEAR : Grade.HONEST_MISS;
        }
        if (!answer.kind().matches(kind)) {
            return answer.kind().equals("stalled") ? Grade.HONEST_MISS : Grade.WRONG;
        }
        return finds(culprit, answer.culprit()) && finds(queueClass, answer.queueClass()) ? Grade.RIGHT : Grade.WRONG;
    }

    private static boolean finds(String pattern, String text) {
        return Pattern.compile(pattern).matcher(text).find();
    }
}
