package dev.qtrace.programs.commands;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.Arrays;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;

/** Passes each line of stdin through a queue to stdout, then exits with the status in its first argument. */
public final class Echo {
    private Echo() {}

    public static void main(String[] arguments) throws IOException, InterruptedException {
        BlockingQueue<String> echoes = new ArrayBlockingQueue<>(4);
        Runtime.getRuntime().addShutdownHook(new Thread(() -> System.out.println("cleaned up")));
        System.out.println("ready " + Arrays.toString(arguments));
        BufferedReader input = new BufferedReader(new InputStreamReader(System.in, UTF_8));
        for (String line = input.readLine(); line != null; line = input.readLine()) {
            echoes.put(line);
            System.out.println("echo " + echoes.take());
        }
        System.exit(Integer.parseInt(arguments[0]));
    }
}
