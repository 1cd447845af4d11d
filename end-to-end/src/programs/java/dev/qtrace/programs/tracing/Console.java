package dev.qtrace.programs.tracing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;

/** How a program talks with its test: {@code name=value} lines out, and lines in. */
final class Console {
    private static final BufferedReader IN = new BufferedReader(new InputStreamReader(System.in, UTF_8));

    private Console() {}

    static void print(String name, Object value) {
        System.out.println(name + "=" + value);
    }

    /** Waits for the test's next line; false once the test has closed the input. */
    static boolean awaitLine() throws IOException {
        return IN.readLine() != null;
    }

    /** The line number of the call. */
    static int line() {
        return new Throwable().getStackTrace()[1].getLineNumber();
    }
}
