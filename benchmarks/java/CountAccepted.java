import java.nio.file.Files;
import java.nio.file.Path;
import org.antlr.v4.runtime.*;

/** Arguments: a grammar's name, its start rule, and a file of sentences that each end in NUL. */
public class CountAccepted {
    public static void main(String[] arguments) throws Exception {
        String[] sentences = Files.readString(Path.of(arguments[2])).split("\0", -1);
        int accepted = 0;
        for (int place = 0; place < sentences.length - 1; place++) {
            accepted += accepts(arguments[0], arguments[1], sentences[place]) ? 1 : 0;
        }
        System.out.println(accepted);
    }

    static boolean accepts(String grammar, String rule, String text) throws Exception {
        Lexer lexer = (Lexer) Class.forName(grammar + "Lexer")
            .getConstructor(CharStream.class).newInstance(CharStreams.fromString(text));
        Parser parser = (Parser) Class.forName(grammar + "Parser")
            .getConstructor(TokenStream.class).newInstance(new CommonTokenStream(lexer));
        int[] errors = {0};
        for (Recognizer<?, ?> recognizer : new Recognizer<?, ?>[] {lexer, parser}) {
            recognizer.removeErrorListeners();
            recognizer.addErrorListener(new BaseErrorListener() {
                @Override
                public void syntaxError(Recognizer<?, ?> source, Object symbol, int line,
                        int column, String message, RecognitionException cause) {
                    errors[0]++;
                }
            });
        }
        parser.getClass().getMethod(rule).invoke(parser);
        return errors[0] == 0 && parser.getCurrentToken().getType() == Token.EOF;
    }
}
