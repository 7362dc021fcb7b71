// Parses the files on the command line again and again, and prints the nanoseconds of CPU time for one round, at best.
// The race fills in the names of the lexer, the parser and the start rule.

import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import org.antlr.v4.runtime.*;
import org.antlr.v4.runtime.atn.PredictionMode;
import org.antlr.v4.runtime.misc.ParseCancellationException;

public class Driver {
    static final long WARM_UP = 4_000_000_000L;
    static final long TURN = 100_000_000L;
    static final int TURNS = 20;
    static volatile Object tree;

    // Only this thread counts, so the collector and the compiler work for free.
    static long cpuTime() {
        return ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
    }

    // In two stages, as ANTLR's documentation advises for speed.
    static void parse(CharStream input) {
        input.seek(0);
        THE_PARSER parser = new THE_PARSER(new CommonTokenStream(new THE_LEXER(input)));
        parser.removeErrorListeners();
        parser.setErrorHandler(new BailErrorStrategy());
        parser.getInterpreter().setPredictionMode(PredictionMode.SLL);
        try {
            tree = parser.THE_START();
        } catch (ParseCancellationException tooWeak) {
            parser.reset();
            parser.getInterpreter().setPredictionMode(PredictionMode.LL);
            tree = parser.THE_START();
        }
    }

    static long timeOfRound(List<CharStream> inputs, long duration) {
        long start = cpuTime();
        long rounds = 0;
        while (cpuTime() - start < duration) {
            long batch = 1 + rounds / 4;
            for (long round = 0; round < batch; round++) {
                inputs.forEach(Driver::parse);
            }
            rounds += batch;
        }
        return (cpuTime() - start) / rounds;
    }

    public static void main(String[] paths) throws Exception {
        List<CharStream> inputs = new ArrayList<>();
        for (String path : paths) {
            inputs.add(CharStreams.fromFileName(path));
        }
        timeOfRound(inputs, WARM_UP);
        long best = Long.MAX_VALUE;
        for (int turn = 0; turn < TURNS; turn++) {
            best = Math.min(best, timeOfRound(inputs, TURN));
        }
        System.out.println(best);
    }
}
