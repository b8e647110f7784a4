"""Johnson, Moore and Ylvisaker (1990): maximin and minimax points."""
