package dev.qtrace.samples.stalls;

import java.util.Iterator;
import java.util.List;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;

/** One run of a sample: its options and its threads. It ends on time even if they hang. */
public final class Scenario {
    /** Starts a sample's threads, and returns. */
    public interface Script {
        void start(Scenario scenario) throws Exception;
    }

    /** An option that no sample takes. */
    public static final class BadOption extends RuntimeException {
        private static final long serialVersionUID = 1;

        public BadOption(String message) {
            super(message);
        }
    }

    interface Job {
        void run() throws Exception;
    }

    private final LongAdder done = new LongAdder();
    private boolean healthy;
    private int consumers;
    private int seconds = 3;

    private Scenario(List<String> options) {
        for (Iterator<String> words = options.iterator(); words.hasNext(); ) {
            String option = words.next();
            if (option.equals("--healthy")) {
                healthy = true;
            } else if (option.equals("--consumers")) {
                consumers = number(option, words);
            } else if (option.equals("--seconds")) {
                seconds = number(option, words);
            } else {
                throw new BadOption("Unknown option '" + option + "'; there are --healthy, --consumers and --seconds.");
            }
        }
    }

    private static int number(String option, Iterator<String> words) {
        String word = words.hasNext() ? words.next() : "";
        if (!word.matches("[1-9][0-9]{0,3}")) {
            throw new BadOption(option + " needs a number from 1 to 9999.");
        }
        return Integer.parseInt(word);
    }

    public static void play(Script script, List<String> options) throws Exception {
        Scenario scenario = new Scenario(options);
        script.start(scenario);
        TimeUnit.SECONDS.sleep(scenario.seconds);
        System.out.println("Finished " + scenario.done.sum() + " items in " + scenario.seconds + " s.");
    }

    boolean healthy() {
        return healthy;
    }

    int consumers(int tooFew, int enough) {
        if (consumers > 0) {
            return consumers;
        }
        return healthy ? enough : tooFew;
    }

    void finishedOne() {
        done.increment();
    }

    void thread(String name, Job job) {
        daemon(name, () -> {
                    try {
                        job.run();
                    } catch (RuntimeException e) {
                        throw e;
                    } catch (Exception e) {
                        throw new IllegalStateException(e);
                    }
                })
                .start();
    }

    void threads(String name, int count, Job job) {
        for (int number = 1; number <= count; number++) {
            thread(count == 1 ? name : name + "-" + number, job);
        }
    }

    static ThreadFactory named(String name) {
        AtomicInteger numbers = new AtomicInteger();
        return task -> daemon(name + "-" + numbers.incrementAndGet(), task);
    }

    private static Thread daemon(String name, Runnable task) {
        Thread thread = new Thread(task, name);
        thread.setDaemon(true);
        return thread;
    }
}
