package dev.qtrace.agent.record.streams;

import dev.qtrace.agent.record.jvm.Lookup;
import java.lang.annotation.Annotation;
import org.jspecify.annotations.Nullable;

/** Where one suspend function is in the source, and the line of each of its labels. The compiler leaves that in an annotation. */
final class SuspensionPoints extends Lookup {
    private StackTraceElement function;
    private int[] lines = {};

    SuspensionPoints(String className) {
        this.className = className;
        function = new StackTraceElement(className, "invokeSuspend", null, -1);
    }

    /** A function that is resumed has the highest bit of its label set for a moment. */
    StackTraceElement at(int label) {
        int index = (label & Integer.MAX_VALUE) - 1;
        int line = done && index >= 0 && index < lines.length ? lines[index] : -1;
        return new StackTraceElement(function.getClassName(), function.getMethodName(), function.getFileName(), line);
    }

    @Override
    protected void run(@Nullable Class<?> type) throws ReflectiveOperationException {
        for (Annotation metadata : type == null ? new Annotation[0] : type.getDeclaredAnnotations()) {
            if (metadata.annotationType().getName().equals("kotlin.coroutines.jvm.internal.DebugMetadata")) {
                lines = (int[]) read(metadata, "l");
                function = new StackTraceElement(
                        (String) read(metadata, "c"), (String) read(metadata, "m"), (String) read(metadata, "f"), -1);
            }
        }
    }

    private static Object read(Annotation metadata, String name) throws ReflectiveOperationException {
        return metadata.annotationType().getMethod(name).invoke(metadata);
    }
}
