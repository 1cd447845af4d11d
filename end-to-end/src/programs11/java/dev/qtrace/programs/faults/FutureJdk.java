package dev.qtrace.programs.faults;

import java.lang.instrument.ClassDefinition;
import java.lang.instrument.Instrumentation;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import net.bytebuddy.ByteBuddy;
import net.bytebuddy.asm.Advice;
import net.bytebuddy.dynamic.ClassFileLocator;
import net.bytebuddy.matcher.ElementMatchers;

/** An agent that makes this JDK refuse the offset of a static field by name, as Java 26 does, and lack Timer's queue. */
public final class FutureJdk {
    private FutureJdk() {}

    public static void premain(String options, Instrumentation instrumentation) throws Exception {
        Class<?> unsafe = Class.forName("jdk.internal.misc.Unsafe");
        byte[] bytes = new ByteBuddy()
                .redefine(unsafe, ClassFileLocator.ForClassLoader.ofSystemLoader())
                .visit(Advice.to(FutureJdk.class)
                        .on(ElementMatchers.named("objectFieldOffset")
                                .and(ElementMatchers.takesArguments(Class.class, String.class))))
                .make()
                .getBytes();
        instrumentation.redefineClasses(new ClassDefinition(unsafe, bytes));
    }

    @Advice.OnMethodEnter
    static void refuse(@Advice.Argument(0) Class<?> owner, @Advice.Argument(1) String name) {
        if (owner.getName().equals("java.util.TimerThread")) {
            throw new InternalError("not found");
        }
        for (Field field : owner.getDeclaredFields()) {
            if (field.getName().equals(name) && Modifier.isStatic(field.getModifiers())) {
                throw new InternalError("a static field");
            }
        }
    }
}
