package dev.qtrace.programs.faults;

import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.lang.management.ManagementFactory;
import java.security.ProtectionDomain;
import java.util.Arrays;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import net.bytebuddy.jar.asm.ClassReader;
import net.bytebuddy.jar.asm.ClassVisitor;
import net.bytebuddy.jar.asm.ClassWriter;
import net.bytebuddy.jar.asm.MethodVisitor;
import net.bytebuddy.jar.asm.Opcodes;

/** A second agent that plants a bug in a method of the first, which has no hooks for tests. */
public final class Saboteur {
    /** A string constant is one object for all class loaders, so planted code can name it. */
    private static final Object GATE = "the saboteur's gate";

    private static final Semaphore THAW = new Semaphore(0);
    private static Instrumentation instrumentation;

    private Saboteur() {}

    public static void premain(String options, Instrumentation given) {
        instrumentation = given;
    }

    static void makeThrow(String className, String method) throws UnmodifiableClassException {
        prepend(className, method, code -> {
            code.visitInsn(Opcodes.ACONST_NULL);
            code.visitLdcInsn("planted bug");
            code.visitMethodInsn(
                    Opcodes.INVOKESTATIC,
                    "java/util/Objects",
                    "requireNonNull",
                    "(Ljava/lang/Object;Ljava/lang/String;)Ljava/lang/Object;",
                    false);
            code.visitInsn(Opcodes.POP);
        });
    }

    /**
     * Returns once a thread of the agent is stuck in the method, as in a write to a stalled disk, which no interrupt ends. It
     * goes on at {@link #thaw}.
     */
    static void freeze(String className, String method, Runnable whenPlanted)
            throws UnmodifiableClassException, InterruptedException {
        Thread holder = new Thread(() -> {
            synchronized (GATE) {
                THAW.acquireUninterruptibly();
            }
        });
        holder.setDaemon(true);
        holder.start();
        prepend(className, method, code -> {
            code.visitLdcInsn(GATE);
            code.visitInsn(Opcodes.DUP);
            code.visitInsn(Opcodes.MONITORENTER);
            code.visitInsn(Opcodes.MONITOREXIT);
        });
        whenPlanted.run();
        while (Arrays.stream(ManagementFactory.getThreadMXBean().dumpAllThreads(false, false))
                .noneMatch(thread -> thread.getLockOwnerId() == holder.getId())) {
            Thread.sleep(10);
        }
    }

    static void thaw() {
        THAW.release();
    }

    private static void prepend(String className, String method, Consumer<MethodVisitor> bug)
            throws UnmodifiableClassException {
        Class<?> victim = Arrays.<Class<?>>stream(instrumentation.getAllLoadedClasses())
                .filter(loaded -> loaded.getName().equals(className))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException(className + " is not loaded"));
        Planter planter = new Planter(victim, method, bug);
        instrumentation.addTransformer(planter, true);
        instrumentation.retransformClasses(victim);
        if (!planter.planted) {
            throw new IllegalArgumentException(className + " has no method " + method);
        }
    }

    private static final class Planter implements ClassFileTransformer {
        private final Class<?> victim;
        private final String method;
        private final Consumer<MethodVisitor> bug;
        private boolean planted;

        Planter(Class<?> victim, String method, Consumer<MethodVisitor> bug) {
            this.victim = victim;
            this.method = method;
            this.bug = bug;
        }

        @Override
        public byte[] transform(ClassLoader loader, String name, Class<?> type, ProtectionDomain domain, byte[] bytes) {
            if (!victim.equals(type)) {
                return null;
            }
            ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
            ClassVisitor visitor = new ClassVisitor(Opcodes.ASM9, writer) {
                @Override
                public MethodVisitor visitMethod(
                        int access, String name, String descriptor, String signature, String[] exceptions) {
                    MethodVisitor code = super.visitMethod(access, name, descriptor, signature, exceptions);
                    return name.equals(method) ? plantIn(code) : code;
                }
            };
            new ClassReader(bytes).accept(visitor, 0);
            return writer.toByteArray();
        }

        private MethodVisitor plantIn(MethodVisitor code) {
            return new MethodVisitor(Opcodes.ASM9, code) {
                @Override
                public void visitCode() {
                    super.visitCode();
                    bug.accept(code);
                    planted = true;
                }
            };
        }
    }
}
