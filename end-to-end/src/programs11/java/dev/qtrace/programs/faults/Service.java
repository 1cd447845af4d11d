package dev.qtrace.programs.faults;

import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;

/** Runs {@link Traffic} until its input ends, and a round more. Each line of input is something to do meanwhile. */
public final class Service {
    private static volatile boolean stopping;

    private Service() {}

    public static void main(String[] arguments) throws Exception {
        Traffic traffic = new Traffic();
        traffic.round();
        System.out.println("running");
        FutureTask<Void> rounds = new FutureTask<>(() -> {
            while (!stopping) {
                traffic.round();
                Thread.sleep(50);
            }
            return null;
        });
        new Thread(rounds, "consumer").start();
        BufferedReader input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        for (String line = input.readLine(); line != null; line = input.readLine()) {
            obey(line.split(" ", -1));
            System.out.println("done: " + line);
        }
        stopping = true;
        rounds.get();
        traffic.round();
        traffic.printResult();
    }

    private static void obey(String[] words) throws Exception {
        switch (words[0]) {
            case "break":
                Saboteur.makeThrow(words[1], words[2]);
                break;
            case "freeze":
                Saboteur.freeze(words[1], words[2], () -> {});
                break;
            case "thaw":
                Thread.sleep(Long.parseLong(words[1]));
                Saboteur.thaw();
                break;
            case "load":
                Class.forName(words[1]);
                break;
            case "flood":
                flood(Integer.parseInt(words[1]));
                break;
            case "hanging-hook":
                Runtime.getRuntime().addShutdownHook(new Thread(Service::hang));
                break;
            case "exit":
                System.exit(Integer.parseInt(words[1]));
                break;
            default:
                throw new IllegalArgumentException(words[0]);
        }
    }

    private static void flood(int elements) {
        Queue<Integer> flooded = new ArrayBlockingQueue<>(1);
        for (int element = 0; element < elements; element++) {
            flooded.add(element);
            if (flooded.remove() != element) {
                throw new AssertionError("the queue lost " + element);
            }
        }
    }

    /** Uses queues during the shutdown, as a hook that drains them would, and then never ends. */
    private static void hang() {
        try {
            Traffic traffic = new Traffic();
            traffic.round();
            traffic.printResult();
            new CountDownLatch(1).await();
        } catch (Exception failure) {
            throw new IllegalStateException(failure);
        }
    }
}
