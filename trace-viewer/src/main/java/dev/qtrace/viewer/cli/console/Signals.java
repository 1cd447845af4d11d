package dev.qtrace.viewer.cli.console;

import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Until closed, takes over signals, so that a command can finish its work first. */
public final class Signals implements AutoCloseable {
    private final List<Runnable> restorers = new ArrayList<>();

    /** For those that would end this JVM. The handler gets {@code INT}, {@code TERM} or {@code HUP}, on a thread of its own. */
    public Signals(Consumer<String> handler) {
        this(List.of("INT", "TERM", "HUP"), handler);
    }

    /** A signal that the platform lacks, or that {@code -Xrs} reserves, keeps its usual effect. */
    Signals(List<String> names, Consumer<String> handler) {
        for (String name : names) {
            Object previous = org.jline.utils.Signals.register(name, () -> handler.accept(name));
            restorers.add(() -> org.jline.utils.Signals.unregister(name, previous));
        }
    }

    /** Java itself can send only SIGTERM. Returns false where there is no {@code sh} to do it. */
    public static boolean send(String signal, List<ProcessHandle> processes) {
        List<String> kill = new ArrayList<>(List.of("sh", "-c", "kill -s \"$@\"", "sh", signal));
        processes.forEach(process -> kill.add(Long.toString(process.pid())));
        try {
            new ProcessBuilder(kill)
                    .redirectError(Redirect.DISCARD)
                    .start()
                    .onExit()
                    .join();
            return true;
        } catch (IOException e) {
            return false;
        }
    }

    @Override
    public void close() {
        restorers.forEach(Runnable::run);
    }
}
