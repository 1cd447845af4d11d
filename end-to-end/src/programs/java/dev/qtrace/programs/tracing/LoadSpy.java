package dev.qtrace.programs.tracing;

import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.security.ProtectionDomain;

/** An agent that, loaded before qtrace's, names on stderr each class that some threads are the first to load. */
public final class LoadSpy implements ClassFileTransformer {
    private final String threads;

    private LoadSpy(String threads) {
        this.threads = threads;
    }

    /** The option holds the names of the threads. */
    public static void premain(String threads, Instrumentation instrumentation) {
        // Links this class's calls now: a transformer that links them during a load can fail that load.
        new LoadSpy(Thread.currentThread().getName()).transform(null, "nothing", null, null, new byte[0]);
        instrumentation.addTransformer(new LoadSpy(threads));
    }

    @Override
    public byte[] transform(
            ClassLoader loader, String name, Class<?> redefined, ProtectionDomain domain, byte[] bytes) {
        String thread = Thread.currentThread().getName();
        if (redefined == null && !thread.isEmpty() && threads.contains(thread)) {
            System.err.println(thread + " " + name);
        }
        return null;
    }
}
