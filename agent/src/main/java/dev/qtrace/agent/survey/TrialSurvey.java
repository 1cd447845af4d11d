package dev.qtrace.agent.survey;

import dev.qtrace.agent.record.dumps.ThreadDumps;
import dev.qtrace.agent.survey.code.ClassFiles;
import dev.qtrace.agent.survey.facts.Allowance;
import dev.qtrace.agent.survey.facts.Inquiry;
import dev.qtrace.agent.survey.facts.Subject;
import java.io.IOException;
import java.lang.instrument.Instrumentation;
import java.lang.ref.WeakReference;
import java.util.Collections;
import java.util.List;
import java.util.zip.ZipInputStream;

/**
 * A small survey whose answers nobody reads. It loads the parts of the JDK that a survey needs, since a real one can be under
 * way when the heap fills, and the JVM prints an error for a class that is loaded then. Some of those parts have no name to
 * load them by: reflection generates its accessors once a method has been called often enough.
 */
public final class TrialSurvey implements Runnable {

    private static final long BYTES = 1 << 18;

    /** Up to Java 17, reflection generates an accessor at a method's 16th call. Each class with a static field makes one call. */
    private static final int CALLS_TO_GENERATE = 16;

    private final Instrumentation instrumentation;
    private final Class<?> fromJar;

    /** {@code fromJar} is a class on the class path, in a jar, with a static field that holds an object. */
    public TrialSurvey(Instrumentation instrumentation, Class<?> fromJar) {
        this.instrumentation = instrumentation;
        this.fromJar = fromJar;
    }

    @Override
    public void run() {
        Subject subject = new Subject(Subject.QUEUE, fromJar.getName(), this);
        subject.wantsRoles = true;
        subject.fields.add(fromJar.getName() + ".queue");
        Inquiry inquiry = new Inquiry(true);
        inquiry.subjects.add(subject);
        List<WeakReference<Class<?>>> classes = Collections.nCopies(CALLS_TO_GENERATE, new WeakReference<>(fromJar));
        new Surveyor(inquiry, Allowance.DEFAULT, instrumentation, new ThreadDumps()).survey(classes, BYTES);
        // A class that has no protection domain is given one.
        ClassFiles.isInDirectory(Object.class);
        // As for a jar in a jar.
        try (ZipInputStream entries = new ZipInputStream(
                fromJar.getProtectionDomain().getCodeSource().getLocation().openStream())) {
            entries.getNextEntry();
        } catch (IOException unreadable) {
            // A survey then loads those classes itself.
        }
    }
}
