import java.nio.file.Files;
import java.nio.file.Path;
import org.antlr.v4.Tool;
import org.antlr.v4.tool.Grammar;
import org.antlr.v4.tool.ast.GrammarRootAST;

/** Has the ANTLR tool load each named grammar with its lexer, and generate no code. */
public class LoadGrammars {
    public static void main(String[] files) {
        for (String file : files) {
            Path folder = Path.of(file).getParent();
            Tool tool = new Tool(new String[] {"-lib", folder.toString()});
            GrammarRootAST tree = tool.parseGrammar(file);
            Grammar grammar = tool.createGrammar(tree);
            grammar.fileName = file;
            Path lexer = folder.resolve(tree.getOptionString("tokenVocab") + ".g4");
            if (Files.exists(lexer)) {
                grammar.importVocab(tool.loadGrammar(lexer.toString()));
                // Otherwise the tool looks for the .tokens file that generating the lexer leaves.
                tree.getOptions().remove("tokenVocab");
            }
            tool.process(grammar, false);
            if (grammar.atn == null) {
                throw new IllegalStateException("not loaded: " + file);
            }
        }
    }
}
