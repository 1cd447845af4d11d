package dev.qtrace.benchmarks.workloads;

/** Exceptions as control flow: a parser tries each word as a number, and every other word is none. */
final class Parsing {
    private static final String[] WORDS = {"12", "apples", "7", "pears"};
    private static final int BATCH = 100;

    private Parsing() {}

    static void start(Workers workers) {
        workers.repeat("parser", () -> {
            long sum = 0;
            for (int index = 0; index < BATCH; index++) {
                sum += valueOf(WORDS[index % WORDS.length]);
            }
            Work.check(sum);
            return BATCH / 2;
        });
    }

    private static int valueOf(String word) {
        try {
            return Integer.parseInt(word);
        } catch (NumberFormatException text) {
            return word.length();
        }
    }
}
