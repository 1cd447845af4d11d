package dev.qtrace.programs.diagnosing;

import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Executors;

/** A consumer meets an amount that is no number, and catches the exception. The argument says what it does then. */
public final class BadInput {
    private static final BlockingQueue<String> AMOUNTS = new ArrayBlockingQueue<>(16);

    private BadInput() {}

    public static void main(String[] arguments) throws InterruptedException {
        String reaction = arguments[0];
        if (reaction.equals("task")) {
            Executors.newSingleThreadExecutor().execute(() -> book(reaction));
        } else {
            new Thread(() -> book(reaction), "bookkeeper").start();
        }
        for (int number = 1; ; number++) {
            AMOUNTS.put(number % 20 == 0 ? "secret" : Integer.toString(number));
            Thread.sleep(5);
        }
    }

    private static void book(String reaction) {
        try {
            while (true) {
                String amount = AMOUNTS.take();
                if (reaction.equals("skips")) {
                    tryToParse(amount);
                } else if (reaction.equals("retries")) {
                    while (!tryToParse(amount)) {
                        backOff();
                    }
                } else {
                    parse(amount);
                }
            }
        } catch (NumberFormatException | InterruptedException failure) {
            System.out.println("gave up");
        }
    }

    private static boolean tryToParse(String amount) {
        try {
            return parse(amount) > 0;
        } catch (NumberFormatException malformed) {
            return false;
        }
    }

    private static int parse(String amount) {
        return Integer.parseInt(amount);
    }

    private static void backOff() throws InterruptedException {
        Thread.sleep(50);
    }
}
