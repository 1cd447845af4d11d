package dev.qtrace.benchmarks.overhead;

import dev.qtrace.benchmarks.workloads.Workload;
import java.io.IOException;
import java.util.function.Function;
import picocli.CommandLine;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** What the two commands share: names as arguments, and status 2 with the cause when a run cannot be made. */
final class Commands {
    private Commands() {}

    static int execute(Object command, String... arguments) {
        return new CommandLine(command)
                .registerConverter(Workload.class, byName(Workload::named))
                .registerConverter(Tool.class, byName(Tool::named))
                .setParameterExceptionHandler((failure, unused) -> refuse(failure))
                .setExecutionExceptionHandler((failure, line, parsed) -> {
                    if (failure instanceof IOException) {
                        return refuse(failure);
                    }
                    throw failure;
                })
                .execute(arguments);
    }

    private static int refuse(Exception failure) {
        System.err.println(failure.getMessage());
        return 2;
    }

    private static <T> ITypeConverter<T> byName(Function<String, T> lookUp) {
        return name -> {
            try {
                return lookUp.apply(name);
            } catch (IllegalArgumentException unknown) {
                throw new TypeConversionException(unknown.getMessage());
            }
        };
    }
}
