package dev.qtrace.junit.examiner;

import java.io.File;
import java.io.IOException;
import java.util.Properties;
import net.bytebuddy.agent.ByteBuddyAgent;

/** Loads an agent into the JVM that started this one, which may not attach to itself. Prints why not, if it fails. */
public final class Attach {
    private Attach() {}

    public static void main(String[] arguments) throws IOException {
        Properties request = new Properties();
        request.load(System.in);
        try {
            ByteBuddyAgent.attach(new File(request.getProperty("jar")), request.getProperty("pid"));
        } catch (RuntimeException e) {
            Throwable root = e;
            while (root.getCause() != null) {
                root = root.getCause();
            }
            System.out.println(
                    String.valueOf(root.getMessage()).lines().findFirst().orElse(""));
        }
    }
}
