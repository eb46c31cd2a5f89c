"""The `grammardb` command. It parses arguments, calls the library and prints."""
