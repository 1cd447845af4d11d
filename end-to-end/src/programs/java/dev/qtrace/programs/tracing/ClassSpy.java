package dev.qtrace.programs.tracing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.security.ProtectionDomain;

/**
 * An agent that prints each class that is retransformed, by anyone. If it was loaded after qtrace, it sees the bytes that
 * the JVM is about to install, and tells which probes they call: none, those for waits, or those for steps too.
 */
public final class ClassSpy implements ClassFileTransformer {
    private ClassSpy() {}

    public static void premain(String options, Instrumentation instrumentation) {
        instrumentation.addTransformer(new ClassSpy(), true);
    }

    public static void agentmain(String options, Instrumentation instrumentation) {
        premain(options, instrumentation);
    }

    @Override
    public byte[] transform(
            ClassLoader loader, String name, Class<?> redefined, ProtectionDomain domain, byte[] bytes) {
        if (redefined != null) {
            String text = new String(bytes, ISO_8859_1);
            String probes = text.contains("(ZJI)V") ? "steps" : text.contains("qtrace/agent") ? "waits" : "none";
            System.out.println(
                    "retransformed ".concat(redefined.getName()).concat(" ").concat(probes));
        }
        return null;
    }
}
