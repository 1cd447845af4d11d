package dev.qtrace.agent.boot;

import java.lang.instrument.Instrumentation;
import java.util.jar.JarFile;

/** The first class in the private loader. It must not name a probe: those are not defined until it has run. */
public final class Launcher {
    private static boolean probesDefined;

    private Launcher() {}

    public static void launch(String text, Instrumentation instrumentation, boolean attached, JarFile jar)
            throws ReflectiveOperationException {
        Options options;
        try {
            options = Options.parse(text);
        } catch (IllegalArgumentException bad) {
            tell(bad.getMessage() + "; the application runs untraced");
            return;
        }
        if (!probesDefined) {
            new BootClasses(instrumentation).defineProbes(jar);
            probesDefined = true;
        }
        Session.begin(options, instrumentation, attached, jar);
    }

    static void tell(String message) {
        System.err.println("qtrace: " + message.replace('\n', ' ').replace('\r', ' '));
    }
}
